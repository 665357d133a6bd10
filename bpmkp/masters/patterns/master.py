"""The pattern master: its formulation, with pricing and branching."""

from collections.abc import Sequence

from bpmkp.common.arrays import Floats
from bpmkp.masters.patterns import branching
from bpmkp.masters.patterns.formulation import Formulation
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.pricing import Pricing
from bpmkp.search.search import TypedSearch
from bpmkp.tree.master import Domain, Dual, Placement
from bpmkp.tree.pricer import Pricer


class PatternMaster(Formulation):
    """The master whose columns are whole loads."""

    def __init__(self, search: TypedSearch, pricer: Pricer) -> None:
        super().__init__(search)
        self.pricing = Pricing(self, pricer)

    def price_items(self, values: Floats) -> Dual:
        """Add the columns that these values of the items call for, and make a bound of them."""
        return self.price(self.first_multipliers(values), domain=self.domain)

    def price(
        self, multipliers: Floats, *, farkas: bool = False, domain: Domain | None = None
    ) -> Dual:
        """Price these multipliers. The dual that results holds wherever the domain's decisions
        do."""
        domain = domain or self.domain
        multipliers = self.within(multipliers, domain)
        self.spent += PARAMETERS.round_effort + len(self.rows) / PARAMETERS.rows_per_effort
        return (self.pricing.ray if farkas else self.pricing.dual)(multipliers, domain)

    def placements(
        self, domain: Domain, values: Floats, column_values: Floats
    ) -> Sequence[Placement]:
        return branching.in_solution(self, domain, values, column_values)

    def last_placement(self, domain: Domain) -> Placement | None:
        return branching.any_placement(self, domain)

    def finish(self, domain: Domain) -> None:
        self.search.offer(branching.only_plan(self, domain))

    def make_room(self, domain: Domain) -> bool:
        if has_grown := super().make_room(domain):
            self.pricing.forget()
        return has_grown
