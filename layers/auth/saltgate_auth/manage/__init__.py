"""/manage: the operator's actions, for an app's backend and for the staff's console."""
