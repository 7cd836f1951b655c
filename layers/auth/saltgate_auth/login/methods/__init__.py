"""The ways in. Each checks what a request shows, and gives `pipeline.Evidence`."""
