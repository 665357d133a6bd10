import bpmkp

instance = bpmkp.read("examples/parcels.csv", knapsacks="examples/trucks.csv")
