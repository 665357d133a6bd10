# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Simulated annealing on profit − cost − Σ price · overload, by trades between two knapsacks.

The outside is one more knapsack. Most trades are of up to two copies for up to two, and aimed:
a k-d tree finds the copy that would fill the first knapsack exactly. The price of overload is the
LP's price of the resource and a surcharge. The surcharge grows during a run, and faster in the
knapsacks that stay overloaded. A shortfall and a broken row are priced alike, and no other rule is
ever broken further.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, pow
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from bpmkp.kernels.local.bundles cimport (
    any_entry, any_label, home_of_a_mate, list_bundle, list_newcomers
)
from bpmkp.kernels.local.chains cimport Chains
from bpmkp.kernels.local.layout cimport Layout, Row, dearer, draw, excess, is_valid, nothing
from bpmkp.kernels.local.ledger cimport Copies
from bpmkp.kernels.common.meter cimport spend
from bpmkp.kernels.local.nearest cimport Nearest, place_near, plant
from bpmkp.kernels.common.randomness cimport random_bits

cdef enum:
    AIMED_PARTNERS = 4
    RANDOM_PARTNERS = 8
    MOST_GATHERED = 96  # copies outside that are looked at, to fill a knapsack
    PERIODS = 1000  # in a run; prices and temperature are set once in each
    LAST_FOCUS = 48  # of 64 steps after a run, those that start in a troubled knapsack
    LAST_PERIODS = 40  # after a run, to end all overload: the surcharge doubles in each

cdef double LEAST_SCALE = 0.1  # of a resource's unit in the k-d tree, even if it has no price
cdef double LEAST_PRESSURE = 0.2, MOST_PRESSURE = 1e4

cdef struct Pair:
    # Up to two copies of one knapsack. Blanks come last.
    int home
    int[2] copies

cdef struct Odds:
    # A random byte picks the first kind of move whose number is above it.
    int loads, bundles, chains, favourites, mates, aimed
    # Of 64 steps, those that start in a troubled knapsack, and with two copies.
    int focus, pairs

# The number of resources as a type, so that the hot loop is compiled for each.
ctypedef char One
ctypedef short Two
ctypedef int Many
ctypedef fused Width:
    One
    Two
    Many


cdef inline void set_pair(Pair* pair, int home, int first, int second) noexcept:
    pair.home, pair.copies[0], pair.copies[1] = home, first, second


cdef inline int below(uint64_t bits, size_t limit) noexcept:
    """A number below the limit, from the lowest 20 bits."""
    return (bits & 0xFFFFF) * limit >> 20


@cython.final
@cython.auto_pickle(False)
cdef class Trader:
    cdef Layout layout
    cdef Chains chains
    cdef Nearest tree
    cdef Odds odds
    cdef const int64_t[:, ::1] favourites
    cdef vector[double] units, pressures, target
    cdef vector[int] troubled, best_homes, given, got
    cdef Pair[RANDOM_PARTNERS + 1] partners
    cdef int listed
    cdef double worth, temperature, best, enough

    def __init__(self, Layout layout, guide):
        cdef vector[double] scales = (
            (guide.prices + LEAST_SCALE * guide.units).mean(axis=0).tolist()
        )
        self.layout, self.chains = layout, Chains(layout, guide)
        self.worth, self.favourites = guide.worth, guide.favourites
        self.units = guide.units.ravel().tolist()
        self.target.resize(layout.resources)
        self.tree.order = range(layout.blank)
        plant(&self.tree, layout.uses[0], scales.data(), layout.resources)
        spend(&layout.meter, 2 * layout.blank * self.tree.depth, layout.check)

    def anneal(self, schedule, moves, int64_t steps, double enough):
        cdef int64_t start = self.layout.meter.steps, end = start + steps
        cdef int64_t period = max(4 * self.layout.outside + 300, steps // PERIODS)
        cdef double hot = schedule.hot, cold = schedule.cold, curve = schedule.curve, share
        cdef double first = schedule.first_surcharge, last = schedule.last_surcharge
        cdef double growth = schedule.growth, decay = schedule.decay
        self._begin(moves, schedule.focus, enough)
        while self.layout.meter.steps < end and self.best < enough:
            share = <double>(self.layout.meter.steps - start) / steps
            self.temperature = self.worth * hot * pow(cold / hot, share)
            self._set_prices(first * pow(last / first, pow(share, curve)), growth, decay)
            self._run(period)
        self.odds.focus = LAST_FOCUS
        for doublings in range(1, LAST_PERIODS):
            if self._is_troubled() and self.best < enough:
                self._set_prices(last * pow(2, doublings), growth, decay)
                self._run(period)
        if self.best_homes.empty():
            return None
        return np.array(self.best_homes, dtype=np.int64)

    cdef _begin(self, moves, double focus, double enough):
        self.best, self.enough = self.layout.value, enough
        self.best_homes.clear()
        self.pressures.assign(self.units.size(), 1)
        self.odds.loads = round(256 * moves.loads)
        self.odds.bundles = self.odds.loads + round(256 * moves.bundles)
        self.odds.chains = self.odds.bundles + round(256 * moves.chains)
        self.odds.favourites = self.odds.chains + round(256 * moves.favourites)
        self.odds.mates = self.odds.favourites + round(256 * moves.mates)
        self.odds.aimed = self.odds.mates + round(256 * moves.aimed)
        self.odds.focus, self.odds.pairs = round(64 * focus), round(64 * moves.pairs)

    cdef bint _is_troubled(self) noexcept:
        cdef Layout layout = self.layout
        return layout.overloads or (layout.ledger is not None and layout.ledger.breaches)

    cdef void _set_prices(self, double surcharge, double growth, double decay) noexcept:
        cdef Layout layout = self.layout
        cdef int knapsack, k
        self.troubled.clear()
        for knapsack in range(layout.outside):
            for k in range(knapsack * layout.resources, (knapsack + 1) * layout.resources):
                self.pressures[k] *= growth if layout.rooms[k] < 0 else decay
                self.pressures[k] = max(LEAST_PRESSURE, min(self.pressures[k], MOST_PRESSURE))
                layout.prices[k] = layout.lp_prices[k]
                layout.prices[k] += surcharge * self.pressures[k] * self.units[k]
            if layout.overloaded(knapsack) or layout.penalties[knapsack] == INFINITY:
                self.troubled.push_back(knapsack)
            elif layout.ledger is not None and layout.ledger.shortfalls[knapsack]:
                self.troubled.push_back(knapsack)
        layout.meter.steps += self.units.size()
        if layout.ledger is not None:
            layout.ledger.set_prices(surcharge, growth, decay)
            layout.meter.steps += layout.ledger.rooms.size() // 4

    cdef int _run(self, int64_t steps) except -1:
        cdef int64_t end = self.layout.meter.steps + steps
        while self.layout.meter.steps < end and self.best < self.enough:
            self._step()
            spend(&self.layout.meter, 5, self.layout.check)
        return 0

    cdef int _step(self) except -1:
        """Pick a copy, and try one kind of move for it."""
        cdef uint64_t bits = random_bits(&self.layout.random)
        cdef int blank = self.layout.blank, kind = bits >> 56, first = below(bits, blank), home
        if <int>(bits >> 50 & 63) < self.odds.focus and not self.troubled.empty():
            home = self.troubled[below(bits >> 20, self.troubled.size())]
            if not self.layout.members[home].empty():
                first = self._member(home, bits)
        home = self.layout.homes[first]
        if kind < self.odds.loads:
            return self._trade_loads(home)
        if kind < self.odds.bundles:
            return self._trade_bundles(first)
        if kind < self.odds.chains and home != self.layout.outside:
            if self.chains.attempt(first, self.temperature):
                self._keep_if_best()
            return 0
        cdef int second = self._member(home, bits >> 24)
        cdef bint alone = (second == first) | (<int>(bits >> 44 & 63) >= self.odds.pairs)
        cdef Pair mine
        set_pair(&mine, home, first, second + alone * (blank - second))
        self._list_partners(&mine, kind)
        self.layout.meter.steps += self.listed
        if self.layout.resources == 1:
            return try_partners(self, &mine, <One*>NULL)
        if self.layout.resources == 2:
            return try_partners(self, &mine, <Two*>NULL)
        return try_partners(self, &mine, <Many*>NULL)

    cdef inline int _member(self, int knapsack, uint64_t bits) noexcept:
        return self.layout.members[knapsack][below(bits, self.layout.members[knapsack].size())]

    cdef inline void _list_partners(self, Pair* mine, int kind) noexcept:
        cdef uint64_t bits = random_bits(&self.layout.random)
        if kind < self.odds.favourites:
            self._list_from(self.favourites[mine.copies[0], below(bits, self.favourites.shape[1])])
        elif kind < self.odds.mates and self.layout.ledger is not None:
            self._list_mates(mine, bits)
        elif kind < self.odds.aimed:
            self._list_aimed(mine, bits)
        elif mine.home != self.layout.outside and bits >> 61 == 0:
            self._list_from(self.layout.outside)
        else:
            self._list_from(below(bits, self.layout.outside))

    cdef void _list_mates(self, Pair* mine, uint64_t bits) noexcept:
        """List copies that share a row with mine, or those of a knapsack that has its label."""
        cdef Layout layout = self.layout
        cdef int k, copy, row = any_entry(layout, &layout.ledger.copy_terms, mine.copies[0])
        if row < 0 or (layout.ledger.labels and bits >> 63):
            self._list_from(home_of_a_mate(layout, mine.copies[0]))
            return
        mine.copies[1], self.listed = layout.blank, AIMED_PARTNERS
        for k in range(self.listed):
            copy = any_entry(layout, &layout.ledger.row_copies, row)
            set_pair(&self.partners[k], layout.homes[copy], copy, layout.blank)

    cdef void _list_aimed(self, Pair* mine, uint64_t bits) noexcept:
        """List single copies whose size is near that of mine and the room beside them."""
        cdef int k, r, copy, size = self.layout.resources, blank = self.layout.blank
        cdef Row uses = self.layout.uses[0]
        for r in range(size):
            self.target[r] = uses[mine.copies[0] * size + r] + uses[mine.copies[1] * size + r]
            self.target[r] += self.layout.rooms[mine.home * size + r]
        cdef int reach = 1 << (bits >> 40 & 3)
        cdef int first = place_near(&self.tree, self.target.data(), bits)
        self.listed = min(<int>AIMED_PARTNERS, blank)
        first += below(bits >> 42, 2 * reach + 1) - reach - self.listed // 2
        first = max(0, min(first, blank - self.listed))
        for k in range(self.listed):
            copy = self.tree.order[first + k]
            set_pair(&self.partners[k], self.layout.homes[copy], copy, blank)
        self.layout.meter.steps += self.tree.depth // 2

    cdef void _list_from(self, int knapsack) noexcept:
        """List no copy at all, and then single copies and pairs of one knapsack."""
        cdef int size = self.layout.members[knapsack].size(), blank = self.layout.blank
        cdef int* members = self.layout.members[knapsack].data()
        cdef uint64_t bits = random_bits(&self.layout.random)
        cdef int k, place = below(bits, size), second, alone
        set_pair(&self.partners[0], knapsack, blank, blank)
        self.listed = 1 + min(2 * size - (size == 1), <int>RANDOM_PARTNERS)
        for k in range(1, self.listed):
            place = (place + 1) * (place + 1 < size)
            bits *= 0x9E3779B97F4A7C15ULL
            second = members[below(bits >> 44, size)]
            alone = (second == members[place]) | (<int>(bits >> 38 & 63) >= self.odds.pairs)
            set_pair(&self.partners[k], knapsack, members[place], second + alone * (blank - second))

    cdef int _trade_loads(self, int home) except -1:
        """Try a whole load: into another knapsack, for that one's load, out, or newly in."""
        cdef Layout layout = self.layout
        cdef uint64_t bits = random_bits(&layout.random)
        cdef int other = below(bits, layout.outside)
        cdef vector[int] mine, theirs
        if home == layout.outside:
            self._gather(other, mine)
        else:
            mine = layout.members[home]
            if bits >> 62 == 0:
                other = layout.outside
            elif bits >> 63 and layout.types[other] != layout.types[home]:
                theirs = layout.members[other]
        cdef Copies given = Copies(mine.data(), mine.size())
        cdef Copies got = Copies(theirs.data(), theirs.size())
        layout.meter.steps += 6 + given.size + got.size
        if mine.empty() or other == home:
            return 0
        cdef double margin = self.temperature * draw(layout, bits >> 20, 0)
        margin += layout.gain(home, given, got) + layout.gain(other, got, given)
        return self._try_trade(home, given, other, got, margin)

    cdef int _trade_bundles(self, int copy) except -1:
        """Trade all of a copy's label for all of another label, or for nothing."""
        cdef Layout layout = self.layout
        cdef uint64_t bits = random_bits(&layout.random)
        cdef int home = layout.homes[copy], other = layout.outside, leaving
        cdef int label = any_entry(layout, &layout.ledger.held, copy)
        if home == other:
            home = below(bits, layout.outside)
            leaving = any_label(layout, home) if bits >> 61 else -1
            list_bundle(layout, home, leaving, self.given)
            list_newcomers(layout, home, leaving, self.given, label, self.got)
        else:
            list_bundle(layout, home, label, self.given)
            other = home_of_a_mate(layout, copy) if bits >> 63 else below(bits, layout.outside)
            if other == layout.outside:
                list_newcomers(layout, home, label, self.given, -1, self.got)
            else:
                leaving = any_label(layout, other) if bits >> 61 & 3 else -1
                list_bundle(layout, other, leaving, self.got)
        cdef Copies given = Copies(self.given.data(), self.given.size())
        cdef Copies got = Copies(self.got.data(), self.got.size())
        layout.meter.steps += 8 + given.size + got.size
        if other == home or given.size + got.size == 0:
            return 0
        cdef double margin = self.temperature * draw(layout, bits >> 20, 0)
        margin += layout.gain(home, given, got) + layout.gain(other, got, given)
        return self._try_trade(home, given, other, got, margin)

    cdef void _gather(self, int knapsack, vector[int]& copies) noexcept:
        """Some copies from outside that fit together into the room of a knapsack."""
        cdef Layout layout = self.layout
        cdef int k, left = layout.members[layout.outside].size()
        cdef int start = below(random_bits(&layout.random), left)
        cdef Copies gathered
        for k in range(min(left, <int>MOST_GATHERED)):
            copies.push_back(layout.members[layout.outside][(start + k) % left])
            gathered = Copies(copies.data(), copies.size())
            layout.meter.steps += 1 + gathered.size // 4
            if not (
                layout.fits(knapsack, nothing(), gathered)
                and layout.admits(knapsack, nothing(), gathered)
            ):
                copies.pop_back()

    cdef int _try_trade(
        self, int home, Copies given, int other, Copies got, double margin
    ) except -1:
        """Make a trade if it keeps the rules, and its margin covers costs and penalties."""
        cdef Layout layout = self.layout
        cdef int k
        cdef double cost = dearer(layout, home, got.size - given.size)
        cost += dearer(layout, other, given.size - got.size)
        margin += self._price(layout.penalties[home]) + self._price(layout.penalties[other]) - cost
        if cost > 0 and layout.cost + cost > layout.budget:
            return False
        if layout.ledger is not None:
            layout.meter.steps += 2
            if margin + self._saving(home, given) + self._saving(other, got) < 0:
                return False
            margin -= layout.loss_under_rules(home, given, other, got)
        if margin < 0 or not (layout.admits(home, given, got) and layout.admits(other, got, given)):
            return False
        if layout.judge is not None and not self._pay_penalties(home, given, other, got, margin):
            return False
        for k in range(given.size):
            layout.move(given.first[k], other)
        for k in range(got.size):
            layout.move(got.first[k], home)
        layout.meter.steps += 3 * (given.size + got.size)
        self._keep_if_best()
        return True

    cdef inline double _saving(self, int knapsack, Copies leaving) noexcept:
        cdef double price = self.layout.prices[knapsack * self.layout.resources]
        return self.layout.ledger.most_saved(knapsack, leaving, price)

    cdef int _pay_penalties(
        self, int home, Copies given, int other, Copies got, double margin
    ) except -1:
        """Set the penalties for after a trade, if both loads fit and the margin covers them."""
        if not (self.layout.fits(home, given, got) and self.layout.fits(other, got, given)):
            return False
        cdef double theirs = self.layout.penalty_after(other, got, given)
        if margin < self._price(theirs):
            return False
        cdef double mine = self.layout.penalty_after(home, given, got)
        if margin < self._price(theirs) + self._price(mine):
            return False
        self.layout.set_penalty(home, mine)
        self.layout.set_penalty(other, theirs)
        return True

    cdef inline double _price(self, double penalty) noexcept:
        return penalty if penalty < INFINITY else self.layout.defect

    cdef inline double _most_saved(self, int knapsack, int leaving) noexcept:
        """A bound on what `_try_trade` adds to the margin, if so many copies leave a knapsack."""
        if self.layout.judge is not None or self.layout.ledger is not None:
            return INFINITY
        return -dearer(self.layout, knapsack, -leaving)

    cdef void _keep_if_best(self) noexcept:
        if not is_valid(self.layout):
            return
        if self.layout.profit - self.layout.cost > self.best:
            self.best, self.best_homes = self.layout.profit - self.layout.cost, self.layout.homes
            self.layout.meter.steps += self.layout.blank // 64


cdef int try_partners(Trader trader, Pair* mine, Width* _) except -1:
    """Make the first trade with a listed partner that is accepted.

    This is the hot loop: `Layout.gain` without a branch, where a and b are traded for c and d.
    """
    cdef int size = 1 if Width is One else 2 if Width is Two else trader.layout.resources
    cdef int k, r, other, c, d, home = mine.home, a = mine.copies[0], b = mine.copies[1]
    cdef int blank = trader.layout.blank, start = random_bits(&trader.layout.random) >> 40
    cdef Copies got, given = Copies(&mine.copies[0], 1 + (b != blank))
    cdef Row rooms = trader.layout.rooms.data(), prices = trader.layout.prices.data(), here, there
    cdef double margin, room, saving = trader._most_saved(home, given.size)
    for k in range(trader.listed):
        other = trader.partners[k].home
        c, d = trader.partners[k].copies[0], trader.partners[k].copies[1]
        here, there = trader.layout.profits[home], trader.layout.profits[other]
        margin = there[a] + there[b] - there[c] - there[d]
        margin -= here[a] + here[b] - here[c] - here[d]
        margin += trader.temperature * draw(trader.layout, start, k)
        for r in range(size):
            here, room = trader.layout.uses[home] + r, rooms[home * size + r]
            margin += prices[home * size + r] * (
                excess(room)
                - excess(room + here[a * size] + here[b * size] - here[c * size] - here[d * size])
            )
            here, room = trader.layout.uses[other] + r, rooms[other * size + r]
            margin += prices[other * size + r] * (
                excess(room)
                - excess(room - here[a * size] - here[b * size] + here[c * size] + here[d * size])
            )
        if (margin + saving >= 0) & (other != home):
            got = Copies(&trader.partners[k].copies[0], (c != blank) + (d != blank))
            if trader._try_trade(home, given, other, got, margin):
                break
    return 0
