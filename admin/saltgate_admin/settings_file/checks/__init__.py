"""The checks that a `Setting` names. Each gives the value to store, or raises a `Mistake`."""
