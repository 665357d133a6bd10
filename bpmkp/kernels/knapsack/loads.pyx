# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Pricing for one knapsack with several resources, conflicts and categories.

It is a depth-first search, in which each level keeps only the items that can still join. It first
takes the items by falling value for their size in the mix of the resources, and prunes by Dantzig's
bound. If that does not end it soon, tables of the best value within a single dimension prune too.
The dimensions are the resources, their mix, and the means of the mix and each resource, since the
best mix changes as the knapsack fills.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from bpmkp.kernels.knapsack.charges cimport Charges, charge, set_charges, start_charges
from bpmkp.kernels.knapsack.load_tables cimport (
    CELLS_PER_STEP, MOST_CELLS, MOST_WIDTH, Item, Tables, fill, is_exact, lay_out, most_added
)
from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.knapsack.resource_mix cimport (
    MIX_CAPACITY, Mix, Order, mean_with, size_of, sort_by_ratio, weigh_resources
)

import numpy as np

cdef int64_t MOST_TABLED = 4  # resources; with more, only their mix has a table
cdef int64_t SHORT_LOAD = 14  # items of mean size; up to here, the valuable ones are decided first
cdef int64_t FIRST_TABLES = 20_000  # steps
cdef int64_t STEPS_PER_NODE = 8
cdef int64_t STEPS_PER_CALLBACK = 1000
cdef int64_t STEPS_PER_ITEM = 50  # in a short search, such as that for each further load
cdef int64_t FIRST_SEARCHES = 2  # the search without tables takes as long as so many short ones
cdef int64_t MOST_CANDIDATES = 4_000_000  # on all levels together: 64 MB
cdef int64_t MOST_STEPS = 1LL << 50
cdef int64_t MOST_LEVELS = 10_000
cdef double NEAREST_AIM = 1.0 / 256  # of the way from the best load to the first bound
cdef double TOLERANCE = 1e-12  # of the bound: a load that gains less is not sought

cdef struct Candidate:
    int64_t item, copies


cdef class LoadSearch:
    cdef const int64_t[:, ::1] given_uses
    cdef const int64_t[::1] capacities, copies, slots, categories
    cdef const uint64_t[:, ::1] bits
    cdef dict found  # the best load of each search, with its worth
    cdef double floor
    cdef bint is_alone  # so it may keep its memory, which is slow to get anew
    cdef object check, allows, penalty
    cdef int64_t resources, dimensions
    cdef Mix mix
    cdef Meter meter
    # For one set of values. The last dimension is the one that gives an item's size.
    cdef vector[Item] items
    cdef vector[int64_t] uses, space
    cdef Tables tables
    cdef Charges charges
    cdef bint by_ratio
    # For one search.
    cdef vector[Candidate] candidates
    cdef vector[int64_t] taken, best_taken
    cdef double threshold, best_value, error
    cdef int64_t last_step

    def __init__(
        self, uses, capacities, copies, check, *, conflicts=None, categories=None, is_alone=False
    ):
        self.is_alone = is_alone
        self.given_uses, self.capacities, self.copies, self.check = uses, capacities, copies, check
        if uses.shape != (len(copies), len(capacities)):
            raise ValueError("uses needs a row for each item, and a column for each capacity")
        nothing = np.full(len(copies), -1, dtype=np.int64)
        self.slots = nothing if conflicts is None else conflicts[0]
        self.bits = np.zeros((0, 0), dtype=np.uint64) if conflicts is None else conflicts[1]
        self.categories = nothing if categories is None else categories
        self.resources = len(capacities)
        self.dimensions = 1 if self.resources == 1 else self.resources + 1
        self.dimensions += self.resources if 1 < self.resources <= MOST_TABLED else 0
        self.tables.dimensions, self.mix.resources = self.dimensions, self.resources
        self.mix.uses, self.mix.copies = &self.given_uses[0, 0], &self.copies[0]
        self.mix.capacities = &self.capacities[0]
        self.mix.multipliers.assign(self.resources, 1.0 / self.resources)

    @property
    def steps(self):
        return self.meter.steps

    def best(
        self, const double[::1] values, double floor, int64_t steps, int64_t most=1,
        *, allows=None, penalty=None, charges=None,
    ):
        if values.shape[0] < self.copies.shape[0]:
            raise ValueError("values needs an entry for each item")
        self.allows, self.penalty = allows, penalty
        set_charges(&self.charges, charges, self.copies.shape[0])
        cdef int64_t last_step = self.meter.steps + min(steps, MOST_STEPS)
        self.floor = floor = max(floor, 0)
        self.found = {}
        self.sort_items(values)
        self.begin(floor)
        cdef double bound = self.dantzig_bound()
        self.error = bound * (TOLERANCE + (self.items.size() + 16) * 2.0**-50) + 1e-300
        cdef bint finished = self.run(floor, min(steps, self.short_search() * FIRST_SEARCHES))
        cdef double best = self.best_value
        if self.found or not finished:
            best = max(best, self.add_further_loads(most))
        if not finished and len(self.found) <= (most + 1) // 2:
            self.begin(best)
            bound = self.search_with_tables(values, bound, last_step)
            best = self.best_value
            if self.found:
                best = max(best, self.add_further_loads(most))
        # There is one search for each type, and only the running one may hold much memory.
        if not self.is_alone:
            self.tables.cells.clear()
            self.tables.cells.shrink_to_fit()
            self.candidates.clear()
            self.candidates.shrink_to_fit()
        loads = sorted(self.found, key=self.found.get, reverse=True)[:most]
        bound = best if finished else max(bound, best)
        return [list(load) for load in loads], bound + 2 * self.error

    cdef inline int64_t short_search(self) noexcept:
        return STEPS_PER_ITEM * (self.items.size() + 1)

    cdef tuple numbers(self, vector[int64_t]& items):
        return tuple(sorted([self.items[item].number for item in items]))

    cdef double add_further_loads(self, int64_t most) except? -1:
        """Search briefly around each valuable item that no load holds. Returns the best worth."""
        cdef Order seeds
        cdef int64_t item, failures = 0
        cdef double best = self.floor, promise
        held = {number for load in self.found for number in load}
        self.begin_again()
        for item in range(<int64_t>self.items.size()):
            promise = self.promise(item)
            if promise > self.floor + self.error:
                promise = promise if is_exact(&self.tables) else self.items[item].value
                seeds.push_back(pair[double, int64_t](-promise, item))
        sort(seeds.begin(), seeds.end())
        for seed in seeds:
            if len(self.found) >= most or failures >= most:
                break
            if self.items[seed.second].number not in held:
                self.search_around(seed.second, self.floor)
                failures += self.best_taken.empty()
                held.update(self.numbers(self.best_taken))
                best = max(best, self.best_value)
        return best

    cdef double promise(self, int64_t item) noexcept:
        """The tables' bound on any load that holds this item. The load must be empty."""
        self.take(item, 1)
        cdef double bound = self.items[item].value + self.table_bound(0)
        self.take(item, -1)
        return bound

    cdef int search_around(self, int64_t item, double floor) except -1:
        self.items[item].copies -= 1
        self.begin(floor)
        self.items[item].copies += 1
        self.threshold, self.last_step = floor + self.error, self.meter.steps + self.short_search()
        cdef double value = self.items[item].value - self.take(item, 1)
        self.taken.push_back(item)
        if self.allows is None or self.ask(self.allows):
            self.record(value)
            self.descend(item, 0, self.candidates.size(), value, 0)
        return self.keep_best()

    cdef int keep_best(self) except -1:
        if self.best_taken.size():
            self.found[self.numbers(self.best_taken)] = self.best_value
        return 0

    cdef int sort_items(self, const double[::1] values) except -1:
        """List the items that matter, by falling ratio."""
        cdef Order order
        cdef int64_t number
        for number in range(self.copies.shape[0]):
            if self.copies[number] and (values[number] > 0 or self.penalty is not None):
                order.push_back(pair[double, int64_t](0, number))
        if self.resources > 1:
            weigh_resources(&self.mix, &values[0], order, &self.meter, self.check)
        sort_by_ratio(&self.mix, &values[0], order, &self.meter, self.check)
        self.list_items(values, order)
        self.by_ratio, self.tables.filled = True, 0
        return 0

    cdef int sort_items_by_value(self, const double[::1] values) except -1:
        """An item's ratio then stands for the best from it on."""
        cdef Order order
        cdef int64_t item
        for item in range(<int64_t>self.items.size()):
            order.push_back(pair[double, int64_t](-self.items[item].value, self.items[item].number))
        sort(order.begin(), order.end())
        self.list_items(values, order)
        for item in range(<int64_t>self.items.size() - 2, -1, -1):
            self.items[item].ratio = max(self.items[item].ratio, self.items[item + 1].ratio)
        self.by_ratio = False
        return 0

    cdef int list_items(self, const double[::1] values, Order& order) except -1:
        cdef int64_t number, resource, size
        cdef double gain
        self.items.clear()
        self.uses.clear()
        for entry in order:
            number, gain = entry.second, max(values[entry.second], 0)
            size = size_of(&self.mix, number)
            self.items.push_back(
                Item(
                    number, self.copies[number], self.slots[number], self.categories[number],
                    values[number], gain, 0 if gain == 0 else gain / size if size else INFINITY,
                )
            )
            for resource in range(min(self.resources, self.dimensions - 1)):
                self.uses.push_back(self.given_uses[number, resource])
            for resource in range(self.dimensions - 1 - self.resources):
                self.uses.push_back(mean_with(&self.mix, number, size, resource))
            self.uses.push_back(size)
        return 0

    cdef double search_with_tables(
        self, const double[::1] values, double bound, int64_t last_step
    ) except? -1:
        """Look for a load above the best so far, and lower this bound as far as the steps allow."""
        cdef int64_t steps = FIRST_TABLES, left, cells
        cdef int64_t count = self.dimensions if self.resources <= MOST_TABLED else 1
        cdef double sizes = 0
        for candidate in self.candidates:
            sizes += self.size(candidate.item)
        cdef bint is_short = self.space.back() * <double>self.items.size() <= SHORT_LOAD * sizes
        # An exact table also shows at once which items have a load that is worth searching for.
        cells = (self.space.back() + 1) * (self.items.size() + 1)
        if self.dimensions == 1 and self.space.back() < MOST_WIDTH and cells <= MOST_CELLS:
            steps = max(steps, cells // CELLS_PER_STEP + 1)
            last_step = max(last_step, self.meter.steps + 2 * steps)
        # Coarse tables often do. Finer ones follow when the search has taken as long as they will.
        while bound > self.best_value + self.error and self.meter.steps < last_step:
            left = last_step - self.meter.steps
            self.begin(self.best_value)
            cells = min(steps, left // 2) * CELLS_PER_STEP
            if lay_out(&self.tables, self.space.data(), count, self.items.size(), cells):
                if is_short and self.by_ratio:
                    self.sort_items_by_value(values)
                fill(&self.tables, self.items, self.uses.data(), &self.meter, self.check)
                bound = min(bound, self.table_bound(0))
            elif steps < left // 2 and steps * CELLS_PER_STEP < MOST_CELLS:
                steps *= 2
                continue
            steps *= 4
            is_finest = steps * CELLS_PER_STEP > 4 * MOST_CELLS or is_exact(&self.tables)
            if is_finest or 2 * steps > left:
                return self.aim_lower(bound, last_step)
            bound = self.aim_lower(bound, self.meter.steps + steps // 2)
        return bound

    cdef double aim_lower(self, double bound, int64_t last_step) except? -1:
        """Aiming high first prunes better than improving on a poor load, and bounds as it goes."""
        cdef double top = bound, share = 0.25, aim
        while bound > self.best_value + self.error:
            aim = self.best_value
            if share >= NEAREST_AIM and self.penalty is None:
                aim += (top - self.best_value) * share
            if not self.run(aim, last_step - self.meter.steps):
                break
            bound, share = aim, share / 4
        return bound

    cdef void begin(self, double floor) noexcept:
        self.best_value = floor
        self.best_taken.clear()
        self.begin_again()

    cdef void begin_again(self) noexcept:
        cdef int64_t item, resource
        start_charges(&self.charges)
        self.taken.clear()
        self.space.clear()
        for resource in range(self.resources):
            self.space.push_back(self.capacities[resource])
        self.space.resize(self.dimensions, MIX_CAPACITY)
        self.candidates.clear()
        for item in range(<int64_t>self.items.size()):
            if self.items[item].copies:
                self.candidates.push_back(Candidate(item, self.items[item].copies))

    cdef bint run(self, double aim, int64_t steps) except -1:
        """Visit every load that is worth more than the aim. False if the steps run out."""
        self.begin_again()
        self.threshold, self.last_step = aim + self.error, self.meter.steps + steps
        cdef bint finished = self.extend(0, self.candidates.size(), 0, 0)
        self.keep_best()
        return finished

    cdef double dantzig_bound(self) noexcept:
        cdef int64_t left = self.space.back(), size
        cdef double bound = 0
        for candidate in self.candidates:
            size = self.size(candidate.item) * candidate.copies
            if size > left:
                return bound + left * self.items[candidate.item].ratio
            left, bound = left - size, bound + self.items[candidate.item].gain * candidate.copies
        return bound

    cdef inline double table_bound(self, int64_t item) noexcept:
        return most_added(&self.tables, self.space.data(), item)

    cdef inline int64_t size(self, int64_t item) noexcept:
        return self.uses[(item + 1) * self.dimensions - 1]

    cdef inline double take(self, int64_t item, int64_t copies) noexcept:
        """Put copies into the load, or take them out, and return what the cuts charge for it."""
        cdef int64_t each
        for each in range(self.dimensions):
            self.space[each] -= copies * self.uses[item * self.dimensions + each]
        return charge(&self.charges, self.items[item].number, copies)

    cdef bint extend(self, int64_t first, int64_t end, double value, int64_t level) except -1:
        """Add each of these candidates to `taken`, with those after it. False if cut short."""
        cdef int64_t place, item, ahead = first, size_ahead = 0, space = self.space.back()
        cdef double gain_ahead = 0, bound
        cdef Candidate next
        for place in range(first, end):
            # Dantzig's bound slides along: the candidates from `place` to `ahead` fit whole.
            while self.by_ratio and ahead < end:
                next = self.candidates[ahead]
                if size_ahead + next.copies * self.size(next.item) > space:
                    break
                size_ahead += next.copies * self.size(next.item)
                gain_ahead += next.copies * self.items[next.item].gain
                ahead += 1
            item, bound = self.candidates[place].item, value + gain_ahead
            if not self.by_ratio:
                bound = value + space * self.items[item].ratio
            elif ahead < end:
                bound += (space - size_ahead) * self.items[next.item].ratio
            if bound <= self.threshold or value + self.table_bound(item) <= self.threshold:
                break
            if not self.add(place, end, value, level):
                return False
            size_ahead -= self.candidates[place].copies * self.size(item)
            gain_ahead -= self.candidates[place].copies * self.items[item].gain
        return True

    cdef bint add(self, int64_t place, int64_t end, double value, int64_t level) except -1:
        """Try each number of copies of one candidate."""
        cdef int64_t item = self.candidates[place].item, copies, depth = self.taken.size()
        cdef double more, ratio = 0
        if place + 1 < end:
            ratio = self.items[self.candidates[place + 1].item].ratio
        for copies in range(self.candidates[place].copies, 0, -1):
            more = value + copies * self.items[item].value - self.take(item, copies)
            self.meter.steps += 1 + self.dimensions
            # An infinite ratio times no space is not a number, and so prunes nothing.
            if more > self.best_value or not (
                more + ratio * self.space.back() <= self.threshold
                or more + self.table_bound(item + 1) <= self.threshold
            ):
                self.taken.resize(depth + copies, item)
                if self.allows is None or self.ask(self.allows):
                    self.record(more)
                    if not self.descend(item, place + 1, end, more, level):
                        return False
                self.taken.resize(depth)
            self.take(item, -copies)
        return True

    cdef bint descend(
        self, int64_t item, int64_t place, int64_t end, double value, int64_t level
    ) except -1:
        """Go on with those of these candidates that can join the item that was just taken."""
        cdef int64_t first = self.candidates.size(), later, copies
        cdef Item* added = &self.items[item]
        spend(&self.meter, end - place + STEPS_PER_NODE, self.check)
        if self.meter.steps > self.last_step or first > MOST_CANDIDATES or level > MOST_LEVELS:
            return False
        for later in range(place, end):
            copies = self.fitting(self.candidates[later])
            if copies and self.agree(added, &self.items[self.candidates[later].item]):
                self.candidates.push_back(Candidate(self.candidates[later].item, copies))
        if not self.extend(first, self.candidates.size(), value, level + 1):
            return False
        self.candidates.resize(first)
        return True

    cdef inline int64_t fitting(self, Candidate candidate) noexcept:
        cdef int64_t each, copies = candidate.copies
        cdef const int64_t* uses = &self.uses[candidate.item * self.dimensions]
        for each in range(self.resources):
            if uses[each] > self.space[each]:
                return 0
            if copies > 1 and copies * uses[each] > self.space[each]:
                copies = self.space[each] // uses[each]
        return copies

    cdef inline bint agree(self, Item* one, Item* other) noexcept:
        if one.category >= 0 and other.category >= 0 and one.category != other.category:
            return False
        if one.slot < 0 or other.slot < 0:
            return True
        return not (self.bits[one.slot, other.slot >> 6] >> (other.slot & 63)) & 1

    cdef int record(self, double value) except -1:
        if self.penalty is not None and value > self.best_value:
            value -= <double>self.ask(self.penalty)
        if value > self.best_value:
            self.best_value, self.best_taken = value, self.taken
            self.threshold = max(self.threshold, value + self.error)
        return 0

    cdef object ask(self, question):
        spend(&self.meter, STEPS_PER_CALLBACK, self.check)
        return question(self.numbers(self.taken))
