"""`saltgate admin import`: a file's records become people, people arrivals, arrivals accounts."""
