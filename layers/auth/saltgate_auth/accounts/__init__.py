"""An account's life: making, finding, renaming and deleting it, and telling its owner."""
