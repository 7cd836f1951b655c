"""`saltgate admin export`, and the file that it writes and `import` reads."""
