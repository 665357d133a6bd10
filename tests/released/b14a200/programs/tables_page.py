import pandas as pd

import bpmkp

parcels = pd.DataFrame({"Parcel": ["A", "B"], "Weight (t)": [0.6, 0.7], "Value": [10, 20]})
trucks = pd.DataFrame({"Truck": ["Van"], "Max load (kg)": [1000]})
assert bpmkp.solve(bpmkp.read(parcels, knapsacks=trucks)).objective == 20
