"""Martello and Toth's branch-and-bound (1980; Knapsack Problems, §6.4.1).

The bound L(MKP, 0) fills every knapsack optimally, as if the others were not there. If no item is
used twice, that solves the node. Otherwise take the item with the greatest ratio times number of
uses. One child for each of its knapsacks but the last puts it there, and one more bars it from all
those. Solving each of these knapsacks once without the item gives the bounds of all children, and
they are searched by falling bound. The surrogate bound prunes as well.
"""

from libc.stdint cimport INT64_MAX, int64_t
from libcpp.algorithm cimport binary_search, set_symmetric_difference, sort
from libcpp.vector cimport vector

from bpmkp.kernels.common.meter cimport spend

ctypedef vector[Py_ssize_t] Items

cdef struct Rival:
    # A knapsack that uses the branching item. Without it, `changes` enter or leave, at this loss.
    Py_ssize_t knapsack
    int64_t loss
    Items changes

cdef struct Branching:
    Py_ssize_t item
    int64_t bound_without  # if no rival gets the item
    vector[Rival] rivals
    size_t child  # the rival that keeps the item
    bint barred  # whether the current child only bars the item from the other rivals


cdef bint loses_more(const Rival& a, const Rival& b) noexcept:
    return a.loss > b.loss or (a.loss == b.loss and a.knapsack < b.knapsack)


cdef Items differing(Items& a, Items& b) noexcept:
    cdef Items both = Items(a.size() + b.size())
    both.erase(
        set_symmetric_difference(a.begin(), a.end(), b.begin(), b.end(), both.begin()), both.end()
    )
    return Items(both)


cdef class MartelloToth(Enumeration):
    cdef vector[Items] fillings, barred
    cdef vector[Branching] stack
    cdef vector[int64_t] uses
    cdef int64_t bound

    cdef int start(self) except -1:
        cdef Py_ssize_t knapsack
        Enumeration.start(self)
        self.uses.resize(self.num_items)
        self.fillings.resize(self.num_knapsacks)
        self.barred.resize(self.num_knapsacks)
        for knapsack in range(self.num_knapsacks):
            self.bound += self.fill(knapsack, FREE)
            self.toggle(knapsack, self.single.chosen)
        return self.tighten(self.bound)

    cdef bint advance(self) except -1:
        self.count_node()
        if self.bound <= self.floor or not self.promising(self.room_from(0)):
            return False
        cdef Py_ssize_t item = self.most_contested()
        if item == FREE:
            self.offer_fillings()
            return False
        self.branch_on(item)
        self.enter(self.stack.back())
        return True

    cdef bint backtrack(self) except -1:
        cdef Branching* top
        while not self.stack.empty():
            top = &self.stack.back()
            self.leave(top[0])
            top.child += 1
            if top.child < top.rivals.size():
                if top.bound_without + top.rivals[top.child].loss > self.floor:
                    self.enter(top[0])
                    return True
            self.stack.pop_back()
        return False

    cdef int64_t fill(self, Py_ssize_t knapsack, Py_ssize_t without) except -1:
        """The best profit of free items in one knapsack. The items are in `single.chosen`."""
        cdef Items barred = self.barred[knapsack]
        cdef Py_ssize_t item
        sort(barred.begin(), barred.end())
        for item in range(self.num_items):
            if self.homes[item] == FREE and item != without:
                if not binary_search(barred.begin(), barred.end(), item):
                    self.single.add(item)
        return self.single.solve(self.rooms[knapsack], 0, INT64_MAX)

    cdef int toggle(self, Py_ssize_t knapsack, Items& changes) except -1:
        cdef Py_ssize_t item
        for item in self.fillings[knapsack]:
            self.uses[item] -= 1
        self.fillings[knapsack] = differing(self.fillings[knapsack], changes)
        for item in self.fillings[knapsack]:
            self.uses[item] += 1
        return spend(&self.single.meter, self.fillings[knapsack].size(), self.single.check)

    cdef Py_ssize_t most_contested(self) except -2:
        cdef Py_ssize_t item, best = FREE
        cdef double score, best_score = 0
        for item in range(self.num_items):
            if self.uses[item] > 1:
                score = <double>self.profits[item] / self.weights[item] * self.uses[item]
                if score > best_score:
                    best, best_score = item, score
        spend(&self.single.meter, self.num_items, self.single.check)
        return best

    cdef int offer_fillings(self) except -1:
        cdef Items homes = self.homes
        cdef Py_ssize_t item, knapsack
        for knapsack in range(self.num_knapsacks):
            for item in self.fillings[knapsack]:
                homes[item] = knapsack
        return self.offer(homes, self.bound)

    cdef int branch_on(self, Py_ssize_t item) except -1:
        cdef Branching branching
        cdef Items* filling
        cdef Py_ssize_t knapsack
        branching.item, branching.bound_without, branching.child = item, self.bound, 0
        for knapsack in range(self.num_knapsacks):
            filling = &self.fillings[knapsack]
            if binary_search(filling.begin(), filling.end(), item):
                branching.rivals.push_back(self.rival(knapsack, item))
                branching.bound_without -= branching.rivals.back().loss
        sort(branching.rivals.begin(), branching.rivals.end(), loses_more)
        self.stack.push_back(branching)
        return 0

    cdef Rival rival(self, Py_ssize_t knapsack, Py_ssize_t contested) except *:
        cdef Rival rival
        cdef Py_ssize_t item
        rival.knapsack, rival.loss = knapsack, -self.fill(knapsack, contested)
        for item in self.fillings[knapsack]:
            if self.homes[item] == FREE:
                rival.loss += self.profits[item]
        rival.changes = differing(self.fillings[knapsack], self.single.chosen)
        return rival

    cdef int enter(self, Branching& branching) except -1:
        """The last child, too, may pack the item, if the rivals cannot all do without it."""
        cdef bint last = branching.child + 1 == branching.rivals.size()
        cdef size_t other
        branching.barred = last and branching.bound_without > self.floor
        self.bound = branching.bound_without + branching.rivals[branching.child].loss
        if not branching.barred:
            self.place_item(branching.item, branching.rivals[branching.child].knapsack)
        for other in range(branching.rivals.size()):
            if other != branching.child:
                self.toggle(branching.rivals[other].knapsack, branching.rivals[other].changes)
                if branching.barred:
                    self.barred[branching.rivals[other].knapsack].push_back(branching.item)
        return 0

    cdef int leave(self, Branching& branching) except -1:
        cdef size_t other
        self.release(branching.item)
        for other in range(branching.rivals.size()):
            if other != branching.child:
                self.toggle(branching.rivals[other].knapsack, branching.rivals[other].changes)
                if branching.barred:
                    self.barred[branching.rivals[other].knapsack].pop_back()
        return 0
