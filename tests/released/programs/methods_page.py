from bpmkp.compat import solve_multiple_knapsack

labels = solve_multiple_knapsack([78, 35, 89, 36], [18, 9, 23, 20], [30, 25], method="mtm")
