# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Pricing for one knapsack whose loads have labels with set-ups and limits, or have minimums.

It is a depth-first search that tries the most promising item first. The items stand in blocks, one
for each label of the *main* grouping, and the tables of `label_tables.pxd` bound what the later
ones can add. Block 0 has the items with no label of that grouping, or with several.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport Meter, spend
from bpmkp.kernels.knapsack.label_tables cimport (
    CELLS_PER_STEP, Entry, Table, fill, lay_out, most_added
)
from bpmkp.kernels.knapsack.resource_mix cimport (
    MIX_CAPACITY, Mix, Order, size_of, sort_by_ratio, weigh_resources
)

import numpy as np

cdef int64_t FIRST_WIDTH = 256, WIDENING = 8  # of the tables, until the search ends
cdef int64_t MOST_CELLS = 4_000_000  # in one table: 32 MB
cdef int64_t MOST_LAYERS = 8  # of a table; a higher limit on labels is left to the search
cdef int64_t MOST_CHILDREN = 4_000_000, MOST_LEVELS = 10_000, MOST_STEPS = 1LL << 50
cdef int64_t STEPS_PER_CHILD = 5, STEPS_PER_CALLBACK = 1000
cdef int64_t STEPS_PER_ITEM = 60  # in a short search, such as that for each further load

ctypedef pair[double, pair[int64_t, int64_t]] Child  # a negated bound, a place, negated copies


cdef class RuledSearch:
    cdef const int64_t[:, ::1] uses, counted
    cdef const int64_t[::1] capacities, copies, slots, categories, minimums
    cdef const int64_t[::1] starts, labels, groupings, setups, limits, blocks
    cdef const uint64_t[:, ::1] bits
    cdef const double[::1] values
    cdef object check, allows, penalty
    cdef int64_t size, resources, main, layers, slack, longest
    cdef Mix mix
    cdef Meter meter
    # For one set of values. An entry's index is its *place*.
    cdef vector[Entry] entries
    cdef vector[int64_t] left, block_starts, supplies
    cdef vector[int64_t] loose  # the labels that are worth something, and have no block
    cdef Table by_weight, by_mix
    cdef double weight_share, error
    # For one search. `early` has the main labels that items of block 0 have brought in.
    cdef vector[Child] children
    cdef vector[int64_t] taken, best_taken, space, lacking, holders, vacancies, early
    cdef int64_t mix_space, last_step
    cdef double best_value

    def __init__(self, rules, check):
        self.uses, self.capacities, self.copies = rules.uses, rules.capacities, rules.copies
        self.slots, self.bits, self.categories = rules.slots, rules.bits, rules.categories
        self.counted, self.minimums, self.slack = rules.counted, rules.minimums, rules.slack
        self.starts, self.labels, self.groupings = rules.starts, rules.labels, rules.groupings
        self.setups, self.limits, self.blocks = rules.setups, rules.limits, rules.blocks
        self.main, self.longest, self.check = rules.main, rules.longest, check
        self.size, self.resources = len(rules.copies), len(rules.capacities)
        self.layers = self.limits[self.main] + 1 if self.limits[self.main] < MOST_LAYERS else 1
        self.mix.resources, self.mix.capacities = self.resources, &self.capacities[0]
        self.mix.uses, self.mix.copies = &self.uses[0, 0], &self.copies[0]
        self.mix.multipliers.assign(self.resources, 1.0 / self.resources)

    @property
    def steps(self):
        return self.meter.steps

    def best(
        self, values, double floor, int64_t steps, int64_t most=1, *, allows=None, penalty=None
    ):
        if len(values) != self.size + self.setups.shape[0]:
            raise ValueError("values needs an entry for each item, and then for each label")
        self.values, self.allows, self.penalty = np.ascontiguousarray(values), allows, penalty
        cdef int64_t end = self.meter.steps + min(steps, MOST_STEPS)
        floor = max(floor, 0)
        self.list_entries()
        self.best_taken.clear()
        self.best_value = floor
        cdef double bound = self.search(end)
        found = {}
        while self.best_taken.size():
            load = self.numbers(self.best_taken)
            found[load], bound = self.best_value, max(bound, self.best_value)
            for place in self.best_taken:
                self.left[place] = 0
            self.best_taken.clear()
            self.best_value = floor
            if len(found) < most:
                self.run(self.meter.steps + STEPS_PER_ITEM * (self.entries.size() + 20))
        # There is one search for each type, and only the running one may hold much memory.
        vector[double]().swap(self.by_weight.cells)
        vector[double]().swap(self.by_mix.cells)
        vector[Child]().swap(self.children)
        loads = sorted(found, key=found.get, reverse=True)
        return [list(load) for load in loads], max(bound, floor) + 2 * self.error

    cdef double search(self, int64_t end) except? -1:
        """Look for the best load under ever finer tables, and return a bound on any."""
        cdef int64_t rows = (self.entries.size() + 1) * self.layers, width = FIRST_WIDTH, before
        cdef int64_t widest = max(1, MOST_CELLS // rows), most, last
        cdef double bound = INFINITY
        cdef bint is_last
        while True:
            before, width = self.meter.steps, min(width, widest)
            self.fill_tables(width)
            self.begin()
            bound = min(bound, self.ahead(0))
            most = min(widest, (end - self.meter.steps) * CELLS_PER_STEP // (2 * rows))
            is_last = most < 2 * width or self.by_weight.shift + self.by_mix.shift == 0
            # The search may take as long as its tables did.
            last = 2 * self.meter.steps - before + STEPS_PER_ITEM * (self.entries.size() + 20)
            if self.run(max(end, last) if is_last else last):
                return self.best_value
            if is_last:
                return bound
            width = min(WIDENING * width, most)

    cdef int list_entries(self) except -1:
        """List the items that matter by block, and within each by falling ratio."""
        cdef Order order, ranked
        cdef int64_t item, place, block, k, count = self.minimums.shape[0]
        cdef double magnitude = 0
        cdef bint all_matter = count > 0 or self.penalty is not None
        for item in range(self.size):
            if self.copies[item] and (self.values[item] > 0 or all_matter or self.is_paid(item)):
                order.push_back(pair[double, int64_t](0, item))
                magnitude += fabs(self.values[item]) * self.copies[item]
        for k in range(self.size, self.values.shape[0]):
            magnitude += fabs(self.values[k])
        self.error = magnitude * (order.size() + self.setups.shape[0] + 64) * 2.0**-52 + 1e-300
        if self.resources > 1:
            weigh_resources(&self.mix, &self.values[0], order, &self.meter, self.check)
        sort_by_ratio(&self.mix, &self.values[0], order, &self.meter, self.check)
        self.weight_share = self.mix.multipliers[0] * (MIX_CAPACITY - 1)
        self.weight_share /= max(self.capacities[0], 1)
        # A block stands where its best item does.
        self.block_starts.assign(self.setups.shape[0], -1)
        for place in range(<int64_t>order.size()):
            block = self.blocks[order[place].second]
            if block >= 0 and self.block_starts[block] < 0:
                self.block_starts[block] = place
            k = self.block_starts[block] if block >= 0 else -1
            ranked.push_back(pair[double, int64_t](k, place))
        sort(ranked.begin(), ranked.end())
        self.entries.clear()
        self.left.clear()
        for place in range(<int64_t>ranked.size()):
            item = order[ranked[place].second].second
            self.entries.push_back(self.entry_of(item, place))
            self.left.push_back(self.copies[item])
        self.loose.clear()
        for k in range(self.setups.shape[0]):
            if self.block_starts[k] < 0 and self.values[self.size + k] > 0:
                self.loose.push_back(k)
        self.supplies.assign((self.entries.size() + 1) * count, 0)
        for place in range(<int64_t>self.entries.size() - 1, -1, -1):
            item = self.entries[place].item
            for k in range(count):
                self.supplies[place * count + k] = self.supplies[(place + 1) * count + k]
                self.supplies[place * count + k] += self.counted[item, k] * self.copies[item]
        return 0

    cdef bint is_paid(self, int64_t item) noexcept:
        """Whether holding one of the item's labels is worth something."""
        cdef int64_t k
        for k in range(self.starts[item], self.starts[item + 1]):
            if self.values[self.size + self.labels[k]] > 0:
                return True
        return False

    cdef Entry entry_of(self, int64_t item, int64_t place) noexcept:
        cdef Entry entry
        cdef int64_t block = self.blocks[item]
        entry.item, entry.copies, entry.value = item, self.copies[item], self.values[item]
        entry.uses[0], entry.uses[1] = self.uses[item, 0], size_of(&self.mix, item)
        entry.opens = block >= 0 and (place == 0 or self.blocks[self.entries.back().item] != block)
        if entry.opens:
            self.block_starts[block] = place
            entry.setups[0], entry.setups[1] = self.setups[block], self.mixed(self.setups[block])
            entry.setup_value = self.values[self.size + block]
        return entry

    cdef inline int64_t mixed(self, int64_t weight) noexcept:
        """A set-up's use of the mix, rounded down."""
        return <int64_t>(min(weight, self.capacities[0] + 1) * self.weight_share)

    cdef int fill_tables(self, int64_t width) except -1:
        lay_out(&self.by_weight, self.capacities[0], width, self.layers)
        cdef int64_t shift = self.by_weight.shift, window = self.by_weight.width
        if self.slack >= 0:  # each item may look lighter by one cell
            window = (self.slack >> shift) + (self.longest + 1 if shift else 0)
        fill(&self.by_weight, self.entries, 0, window, &self.meter, self.check)
        self.by_mix.shift = 0
        if self.resources > 1:
            lay_out(&self.by_mix, MIX_CAPACITY, width, self.layers)
            fill(&self.by_mix, self.entries, 1, self.by_mix.width, &self.meter, self.check)
        return 0

    cdef void begin(self) noexcept:
        self.space.assign(&self.capacities[0], &self.capacities[0] + self.resources)
        self.vacancies.assign(&self.limits[0], &self.limits[0] + self.limits.shape[0])
        self.lacking.clear()
        for k in range(self.minimums.shape[0]):
            self.lacking.push_back(self.minimums[k])
        self.holders.assign(self.setups.shape[0], 0)
        self.mix_space = MIX_CAPACITY
        self.taken.clear()
        self.early.clear()
        self.children.clear()

    cdef bint run(self, int64_t last_step) except -1:
        """Visit every load that is better than the best. False if the steps run out."""
        self.begin()
        self.last_step = last_step
        return self.extend(0, 0, 0)

    cdef double ahead(self, int64_t place) noexcept:
        """A bound on what the entries from this place on add to the load.

        The tables would charge for an early label again, so what it took is handed back.
        """
        cdef int64_t k, label, count = self.minimums.shape[0]
        cdef int64_t room = self.space[0], mixed = self.mix_space, layer = self.vacancies[self.main]
        cdef double bound, refund = 0
        for k in range(count):
            if self.lacking[k] > self.supplies[place * count + k]:
                return -INFINITY
        for label in self.early:
            if self.block_starts[label] >= place:
                room, mixed = room + self.setups[label], mixed + self.mixed(self.setups[label])
                layer, refund = layer + 1, refund - self.values[self.size + label]
        for label in self.loose:
            refund += self.values[self.size + label] * (self.holders[label] == 0)
        layer = min(layer, self.layers - 1)
        bound = most_added(&self.by_weight, place, layer, room)
        if self.resources > 1:
            bound = min(bound, most_added(&self.by_mix, place, layer, mixed))
        return bound + refund

    cdef double enter(self, int64_t item, int sign) noexcept:
        """Bring in an item's labels, or take them out. Returns what the new ones are worth."""
        cdef int64_t k, label
        cdef double worth = 0
        for k in range(self.starts[item], self.starts[item + 1]):
            label = self.labels[k]
            self.holders[label] += sign
            if self.holders[label] == (sign > 0):
                worth += self.values[self.size + label]
                self.space[0] -= sign * self.setups[label]
                self.mix_space -= sign * self.mixed(self.setups[label])
                self.vacancies[self.groupings[label]] -= sign
                if self.blocks[item] < 0 and self.groupings[label] == self.main:
                    if sign > 0:
                        self.early.push_back(label)
                    else:
                        self.early.pop_back()
        return worth

    cdef inline void take(self, int64_t place, int64_t copies) noexcept:
        cdef int64_t k, item = self.entries[place].item
        for k in range(self.resources):
            self.space[k] -= copies * self.uses[item, k]
        for k in range(self.minimums.shape[0]):
            self.lacking[k] -= copies * self.counted[item, k]
        self.mix_space -= copies * self.entries[place].uses[1]

    cdef int64_t fitting(self, int64_t place) noexcept:
        """The copies of an entry that can join the load, once its labels are in."""
        cdef int64_t k, other, item = self.entries[place].item, copies = self.left[place]
        for k in range(self.starts[item], self.starts[item + 1]):
            if self.vacancies[self.groupings[self.labels[k]]] < 0:
                return 0
        for k in range(self.resources):
            if self.uses[item, k] > self.space[k]:
                return 0
            if copies > 1 and copies * self.uses[item, k] > self.space[k]:
                copies = self.space[k] // self.uses[item, k]
        if self.slots[item] >= 0 or self.categories[item] >= 0:
            self.meter.steps += self.taken.size()
            for other in self.taken:
                if self.clash(item, self.entries[other].item):
                    return 0
        return copies

    cdef inline bint clash(self, int64_t one, int64_t other) noexcept:
        cdef int64_t first = self.categories[one], second = self.categories[other]
        if first != second and first >= 0 and second >= 0:
            return True
        first, second = self.slots[one], self.slots[other]
        return (first | second) >= 0 and self.bits[first, second >> 6] >> (second & 63) & 1

    cdef int list_children(self, int64_t first, double value) except -1:
        cdef int64_t place, copies, item, block, tried = 0
        cdef double bound, entered
        for place in range(first, <int64_t>self.entries.size()):
            item, tried = self.entries[place].item, tried + 1
            if self.left[place] == 0 or self.entries[place].uses[0] > self.space[0]:
                continue
            # Within a block, the tables do not count what its label is still worth.
            block, bound = self.blocks[item], value + self.ahead(place)
            if block >= 0 and self.holders[block] == 0 and not self.entries[place].opens:
                bound += max(0, self.values[self.size + block])
            if bound <= self.best_value + self.error:
                break
            entered = value + self.enter(item, 1)
            copies = self.fitting(place)
            tried += STEPS_PER_CHILD * (1 + copies)
            while copies > 0 and <int64_t>self.children.size() <= MOST_CHILDREN:
                self.take(place, copies)
                bound = entered + copies * self.values[item] + self.ahead(place + 1)
                self.take(place, -copies)
                if bound > self.best_value + self.error:
                    self.children.push_back(Child(-bound, pair[int64_t, int64_t](place, -copies)))
                copies -= 1
            self.enter(item, -1)
        return spend(&self.meter, tried + 8, self.check)

    cdef bint extend(self, int64_t first, double value, int64_t level) except -1:
        """Add each entry from this place on to the load, with later ones. False if cut short."""
        cdef int64_t start = self.children.size(), depth = self.taken.size(), k, place, copies, item
        cdef double more
        if self.meter.steps > self.last_step and (level < 1 or self.best_taken.size()):
            return False
        self.list_children(first, value)
        if <int64_t>self.children.size() > MOST_CHILDREN or level > MOST_LEVELS:
            return False
        sort(self.children.begin() + start, self.children.end())
        self.meter.steps += 2 * (self.children.size() - start)
        for k in range(start, <int64_t>self.children.size()):
            if -self.children[k].first <= self.best_value + self.error:
                break
            if k > start and self.meter.steps > self.last_step:
                return False
            place, copies = self.children[k].second.first, -self.children[k].second.second
            item = self.entries[place].item
            more = value + self.enter(item, 1) + copies * self.values[item]
            self.take(place, copies)
            self.taken.resize(depth + copies, place)
            if self.allows is None or self.ask(self.allows):
                self.record(more)
                if not self.extend(place + 1, more, level + 1):
                    return False
            self.taken.resize(depth)
            self.take(place, -copies)
            self.enter(item, -1)
        self.children.resize(start)
        return True

    cdef int record(self, double value) except -1:
        for lack in self.lacking:
            if lack > 0:
                return 0
        if self.penalty is not None and value > self.best_value:
            value -= <double>self.ask(self.penalty)
        if value > self.best_value:
            self.best_value, self.best_taken = value, self.taken
        return 0

    cdef tuple numbers(self, vector[int64_t]& places):
        return tuple(sorted([self.entries[place].item for place in places]))

    cdef object ask(self, question):
        spend(&self.meter, STEPS_PER_CALLBACK, self.check)
        return question(self.numbers(self.taken))
