import bpmkp

instance = bpmkp.read(
    "examples/parcels.csv", knapsacks="examples/trucks.csv", categories="Destination"
)
result = bpmkp.solve(instance)
assert (result.status, result.objective) == ("optimal", 6801)
for truck, parcels in zip(instance.knapsack_names, result.knapsacks):
    print(truck, [instance.item_names[parcel] for parcel in parcels])


piano = instance.item_names.index("Piano")


class RoomForThePiano(bpmkp.Pricer):
    def allows(self, knapsack, items):
        return piano not in items or len(items) <= 3


careful = bpmkp.solve(instance, pricer=RoomForThePiano())
assert (careful.status, careful.objective) == ("optimal", 6021)
assert piano in careful.unpacked
