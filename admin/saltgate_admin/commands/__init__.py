"""One function for each command. Its name is the command's, and its docstring is the help."""
