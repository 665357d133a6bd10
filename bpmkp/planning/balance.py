"""Making the fullest knapsack's share of its capacity as small as possible.

Whether a share can be kept is a question for the solver itself, on the instance with its
capacities scaled down. Guesses of limited effort bisect the range of shares. Then one solve without
a limit asks for the next share below the best. If that is refuted, the best is the least.
"""

from fractions import Fraction

from bpmkp.instance.contents import Contents
from bpmkp.instance.instance import exact
from bpmkp.methods.request import Request
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.passes import levelled
from bpmkp.planning.restricted import NoPlan, Restricted
from bpmkp.planning.shares import Shares, fullest_share
from bpmkp.search.outcome import Outcome

ROUNDED_GAP = Fraction(1, 10**4)  # rounded weights allow no proof, so this near the bound will do


class Balance:
    """The balancing of a search's best plan. It may be stopped at any time.

    The outcome always holds the most even plan so far, whose share is `share`. No plan of the same
    items and value has a share below `bound`.
    """

    def __init__(self, outcome: Outcome, request: Request) -> None:
        self._outcome, self._request = outcome, request
        self._scaling, self._deadline = outcome.scaling, outcome.search.deadline
        self._contents = self._scaling.contents(outcome.solution)
        self.share = fullest_share(self._scaling.instance, self._contents)
        self.bound = Fraction(0)

    def run(self) -> None:
        if self.share == 0:
            return
        self._deadline.check()
        self._restricted = Restricted(
            self._scaling, self._contents, self._outcome.search, self._request
        )
        self._deadline.check()
        self._keep(self._contents)
        self._deadline.check()
        self._shares = Shares(self._scaling.instance, self._restricted.taken)
        self.bound = self._shares.least(self._restricted.budget)
        checks = PARAMETERS.first_checks
        while self._is_open():
            self._bisect(checks)
            if self._is_open() and not self._decide(self._shares.below(self.share), float("inf")):
                return  # the answer hangs on digits that were rounded away
            checks = max(2 * checks, self._restricted.checks)

    def _is_open(self) -> bool:
        if self.bound >= self.share:
            return False
        gap = 1 - self.bound / self.share
        if self._request.gap and gap <= self._request.gap:
            self._deadline.stop("gap")
        self._deadline.check()
        return not (self._scaling.rounds_weights and gap <= ROUNDED_GAP)

    def _bisect(self, checks: int) -> None:
        """Bisect on the share, from the bound itself, which many small items nearly always reach.

        Few items seldom do, but their best plan comes early. So each new one is put to the test.
        """
        low = guess = self.bound
        undecided, tested = 0, None
        while self._is_open() and low < self.share and undecided < PARAMETERS.undecided_guesses:
            if not self._decide(guess, checks):
                low, undecided = self._shares.above(guess), undecided + 1
            if self._is_open() and low < self.share != tested:
                undecided += not self._decide(self._shares.below(self.share), checks)
                tested = self.share
            low = max(low, self.bound)
            guess = (low + self._shares.below(self.share)) / 2

    def _decide(self, share: Fraction, checks: float) -> bool:
        """Find a plan within this share, or refute it. Say whether either was done."""
        answer = self._restricted.solve(self._shares.capacities(share), checks)
        if answer is NoPlan.REFUTED:
            self.bound = self._shares.above(share)
        elif answer is not NoPlan.UNDECIDED:
            self._keep(answer)
        else:
            self._deadline.check()
        return answer is not NoPlan.UNDECIDED

    def _keep(self, contents: Contents) -> None:
        """Take a plan on, with its loads levelled: the share speaks only of the fullest."""
        scaling = self._scaling.cautious() if self._scaling.rounds_weights else self._scaling
        instance, problem = scaling.instance, scaling.typed
        spacings = exact(instance, "spacing").scaled(scaling.resources[0][1]).tolist()
        plan = levelled(problem, scaling.from_contents(contents, problem), spacings, self._deadline)
        even = scaling.contents(plan)
        share, before = fullest_share(instance, even), fullest_share(instance, contents)
        if share > before or not self._restricted.admit(even):  # rounding misled the trades
            plan, share = scaling.from_contents(contents, problem), before
        self._outcome.rearrange(plan, problem.value(plan))
        self.share = share
