"""MTM, the bound-and-bound algorithm (Martello and Toth, Knapsack Problems, §6.4.3).

The lower bound fills the knapsacks optimally one after another, and the search follows that plan
item by item, for as long as the surrogate bound beats the best solution. Once it does not, the
plan cannot either, so a knapsack is only filled when the search reaches it. The filling of the
last knapsack is optimal, and needs no branching.
"""

from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector


cdef class Mtm(KnapsackByKnapsack):
    cdef vector[Py_ssize_t] filling

    cdef int start(self) except -1:
        """The root's plan is finished first, since it often meets the bound."""
        cdef Py_ssize_t item, knapsack
        KnapsackByKnapsack.start(self)
        for knapsack in range(self.num_knapsacks):
            self.fill(knapsack, 0)
            for item in self.single.chosen:
                self.place_item(item, knapsack)
        self.offer(self.homes, self.value)
        for item in range(self.num_items):
            self.release(item)
        return 0

    cdef bint advance(self) except -1:
        cdef Py_ssize_t item
        if self.current == self.num_knapsacks - 1:
            self.finish()
            return False
        self.fill(self.current, 0)
        self.filling.swap(self.single.chosen)
        for item in self.filling:
            self.decide(item, self.current)
            if not self.is_open():
                return False
        self.current += 1
        return self.is_open()

    cdef bint backtrack(self) except -1:
        while KnapsackByKnapsack.backtrack(self):
            if self.is_open():
                return True
        return False

    cdef bint is_open(self) except -1:
        self.count_node()
        return self.promising(self.room_from(self.current))

    cdef int64_t fill(self, Py_ssize_t knapsack, int64_t floor) except -1:
        self.add_free_items(self.rooms[knapsack], knapsack)
        return self.single.solve(self.rooms[knapsack], floor, INT64_MAX)

    cdef int finish(self) except -1:
        cdef int64_t profit = self.fill(self.current, max(0, self.floor - self.value))
        cdef Py_ssize_t item
        self.plan = self.homes
        for item in self.single.chosen:
            self.plan[item] = self.current
        return self.offer(self.plan, self.value + profit)
