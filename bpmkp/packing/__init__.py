"""VSBPP-SAT: do these items fit into these knapsacks?"""
