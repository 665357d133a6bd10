# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""MTM, the bound-and-bound algorithm (Martello and Toth, Knapsack Problems, §6.4.3).

The lower bound fills the knapsacks optimally one after another. The search then follows that plan
item by item, for as long as the surrogate bound beats the best solution. The plan is optimal for
the last knapsack, which therefore needs no branching.
"""

from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from bpmkp.kernels.enumeration cimport FREE, KnapsackByKnapsack
from bpmkp.kernels.meter cimport spend


cdef class Mtm(KnapsackByKnapsack):
    cdef vector[Py_ssize_t] planned, unplanned

    cdef bint advance(self) except -1:
        cdef int64_t room = self.room_from(self.current)
        cdef Py_ssize_t item
        self.count_node()
        if not self.promising(room):
            return False
        self.offer(self.plan, self.make_plan())
        for item in self.planned:
            while self.current < self.plan[item]:
                room -= self.rooms[self.current]
                self.current += 1
            if self.current == self.num_knapsacks - 1 or self.floor >= self.ceiling:
                break
            if not self.promising(room):
                break
            self.decide(item, self.current)
            room -= self.weights[item]
            self.nodes += 1
        return False

    cdef int64_t make_plan(self) except -1:
        """The book's LOWER. `planned` lists the items that it adds, knapsack by knapsack."""
        cdef int64_t value = self.value
        cdef Py_ssize_t item, knapsack
        self.plan = self.homes
        self.planned.clear()
        self.unplanned.clear()
        for item in range(self.num_items):
            if self.plan[item] == FREE:
                self.unplanned.push_back(item)
        for knapsack in range(self.current, self.num_knapsacks):
            value += self.fill(knapsack)
        return value

    cdef int64_t fill(self, Py_ssize_t knapsack) except -1:
        cdef int64_t room = self.rooms[knapsack], profit
        cdef Py_ssize_t item
        for item in self.unplanned:
            if self.plan[item] == FREE and self.admits(knapsack, item, room):
                self.single.add(item, self.profits[item], self.weights[item])
        profit = self.single.solve(room, 0, INT64_MAX)
        for item in self.single.chosen:
            self.plan[item] = knapsack
            self.planned.push_back(item)
        spend(&self.single.meter, self.unplanned.size(), self.single.check)
        return profit
