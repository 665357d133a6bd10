"""Making the fullest knapsack's share of its capacity as small as possible, with the same items.

Whether a share can be kept is a question for the solver itself, on the instance with its
capacities scaled down. Guesses bisect the range of shares. Then the solver is asked for the next
share below the best. If that is refuted, the best is the least.
"""

from fractions import Fraction

from bpmkp.instance.instance import exact
from bpmkp.planning.criteria import Share
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.passes import levelled
from bpmkp.planning.planner import Planner
from bpmkp.planning.setting import Draft
from bpmkp.planning.shares import Shares

ROUNDED_GAP = Fraction(1, 10**4)  # rounded weights allow no proof, so this near the bound will do


class Balance:
    """The steps that are particular to the goal `balance`."""

    def __init__(self, planner: Planner, aim: Share) -> None:
        assert planner.best is not None
        self._planner, self._aim, self._setting = planner, aim, planner.setting
        self._taken = self._setting.taken(planner.best)
        self._shares: Shares | None = None
        self._is_stuck = False

    def run(self, effort: float) -> bool:
        """Bisect the shares, and then ask for the next below the best. Say whether to go on."""
        planner = self._planner
        if self._shares is None:
            self._level()
            planner.deadline.check()
            self._shares = Shares(self._setting.instance, self._taken)
        if self._share:
            planner.tighten(self._aim, self._shares.least(self._budget()))
        self._bisect(self._shares, min(effort, PARAMETERS.idle_effort))
        if self._is_open():
            self._decide(self._shares, self._shares.below(self._share), 2 * effort)
        return self._is_open()

    @property
    def _share(self) -> Fraction:
        return Fraction(self._planner.figure(self._aim))

    @property
    def _bound(self) -> Fraction:
        return Fraction(self._planner.bound(self._aim))

    def _is_open(self) -> bool:
        if self._is_stuck or self._bound >= self._share:
            return False
        self._planner.deadline.check()
        gap = 1 - self._bound / self._share
        if gap <= (self._setting.request.gap or 0):
            self._planner.deadline.stop("gap")
            self._planner.deadline.check()
        return not (self._setting.scaling.rounds_weights and gap <= ROUNDED_GAP)

    def _budget(self) -> Fraction:
        """No plan that keeps the value pays more than this for its knapsacks."""
        planner, profits = self._planner, exact(self._setting.instance, "profits")
        best = profits.digits.reshape(-1, len(self._taken)).max(axis=0).astype(object)
        loss = ({planner.loss: planner.figure(planner.loss)} | planner.limits)[planner.loss]
        profit = Fraction(best @ self._taken.astype(object), 10**profits.decimals)
        return profit + Fraction(loss) / planner.loss.scale

    def _bisect(self, shares: Shares, effort: float) -> None:
        """The first guess is the bound itself, which many small items nearly always reach.

        Few items seldom do, but their best plan comes early. So each new one is put to the test.
        """
        low = guess = self._bound
        undecided, tested = 0, None
        while self._is_open() and low < self._share and undecided < PARAMETERS.undecided_guesses:
            if not self._decide(shares, guess, effort):
                low, undecided = shares.above(guess), undecided + 1
            if self._is_open() and low < self._share != tested:
                undecided += not self._decide(shares, shares.below(self._share), effort)
                tested = self._share
            low = max(low, self._bound)
            guess = (low + shares.below(self._share)) / 2

    def _decide(self, shares: Shares, share: Fraction, effort: float) -> bool:
        """Find a plan within this share, or refute it. Say whether either was done."""
        planner, best = self._planner, self._planner.best
        figures, weights = planner.limits | planner.before(self._aim), planner.weights(self._aim)
        if not weights and planner.loss in figures:
            weights = {planner.loss: 1}
        most = sum(weight * figures[each] for each, weight in weights.items())
        limits = {it: figure for it, figure in figures.items() if it not in weights}
        shape = planner.shape(self._taken)
        answer = planner.ask_priced(
            weights, limits | {self._aim: share}, effort, shape=shape, most=most
        )
        planner.search.stats.update(balance_solves=1)
        if planner.best is not best:
            self._level()
        elif answer.least > most:
            planner.tighten(self._aim, shares.above(share))
        else:
            # A plan that was refused breaks what the derived instance could not state.
            self._is_stuck = answer.is_final and shares.above(share) >= self._share
            return False
        return True

    def _level(self) -> None:
        """Level the best plan's loads, since the share speaks only of the fullest."""
        setting, best = self._setting, self._planner.best
        assert best is not None
        scaling = setting.scaling.cautious() if setting.scaling.rounds_weights else setting.scaling
        self._planner.deadline.check()
        plan = scaling.from_contents(setting.contents(best), scaling.typed)
        spacings = exact(setting.instance, "spacing").scaled(scaling.resources[0][1]).tolist()
        plan = levelled(scaling.typed, plan, spacings, self._planner.deadline)
        even: Draft = setting.draft(scaling.contents(plan))
        if (setting.taken(even) == self._taken).all():
            self._planner.offer(even, if_equal=True)
