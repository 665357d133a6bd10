# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Ejection chains, for profits and weights that depend on the knapsack.

There a copy has few good places, and two full knapsacks rarely have a good trade. So one copy is
taken out, and its room is passed on: each knapsack takes a copy from the next. The chain ends once
putting the first copy back somewhere makes the whole acceptable.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from bpmkp.kernels.local.ledger cimport Copies
from bpmkp.kernels.local.layout cimport dearer, draw, excess, nothing
from bpmkp.kernels.common.randomness cimport random_bits

cdef int MOST_LINKS = 8
cdef double NOISE = 2  # on the choice of a link, by the temperature; or chains would repeat


@cython.auto_pickle(False)
cdef class Chains:
    def __init__(self, Layout layout, guide):
        self.layout, self.favourites, self.suitors = layout, guide.favourites, guide.suitors

    cdef bint attempt(self, int first, double temperature) noexcept:
        """Make a chain from a packed copy, if Metropolis's rule accepts one. No judge is asked."""
        cdef int copy, k, following, knapsack = self.layout.homes[first]
        cdef double margin = temperature * draw(self.layout, random_bits(&self.layout.random), 0)
        self.links.clear()
        margin += self._shift(first, self.layout.outside)
        for _ in range(MOST_LINKS):
            copy = self._best_suitor(knapsack, NOISE * temperature)
            if copy < 0:
                break
            following = self.layout.homes[copy]
            margin += self._shift(copy, knapsack)
            knapsack = following
            if self._close(first, knapsack, margin):
                return True
        for k in reversed(range(<int>self.links.size())):
            self.layout.move(self.links[k].first, self.links[k].second)
        return False

    cdef bint _close(self, int first, int last, double margin) noexcept:
        """Put the first copy into the last knapsack or a favourite, if the margin allows."""
        cdef Copies one = Copies(&first, 1)
        cdef int k, knapsack
        cdef double gain
        margin += self.layout.gain(self.layout.outside, one, nothing())
        for k in range(-1, self.favourites.shape[1]):
            knapsack = last if k < 0 else self.favourites[first, k]
            gain = self.layout.gain(knapsack, nothing(), one) - dearer(self.layout, knapsack, 1)
            if margin + gain >= 0 and self.layout.admits(knapsack, nothing(), one):
                self.layout.move(first, knapsack)
                return True
        return False

    cdef int _best_suitor(self, int knapsack, double noise) noexcept:
        """The copy that gains most by coming, with the room that it leaves at the LP's price."""
        cdef Layout layout = self.layout
        cdef int k, r, copy, home, best = -1, size = layout.resources
        cdef uint64_t start = random_bits(&layout.random)
        cdef double score, most = -INFINITY
        layout.meter.steps += 16 + self.suitors.shape[1] * (1 + size) // 3
        for k in range(self.suitors.shape[1]):
            copy = self.suitors[knapsack, k]
            home = layout.homes[copy]
            score = layout.profits[knapsack][copy] - layout.profits[home][copy]
            score += noise * draw(layout, start, k)
            for r in range(size):
                score += layout.lp_prices[home * size + r] * layout.uses[home][copy * size + r]
                score -= layout.prices[knapsack * size + r] * excess(
                    layout.rooms[knapsack * size + r] - layout.uses[knapsack][copy * size + r]
                )
            if (score > most) & (home != knapsack) & (home != layout.outside):
                if self._may_pull(copy, knapsack):
                    best, most = copy, score
        return best

    cdef bint _may_pull(self, int copy, int knapsack) noexcept:
        cdef size_t k
        for k in range(self.links.size()):
            if self.links[k].first == copy:
                return False
        return self.layout.admits(knapsack, nothing(), Copies(&copy, 1))

    cdef double _shift(self, int copy, int knapsack) noexcept:
        """Move a copy as a link of the chain. What that gains."""
        cdef Copies one = Copies(&copy, 1)
        cdef int home = self.layout.homes[copy]
        cdef double gain = self.layout.gain(home, one, nothing()) - dearer(self.layout, home, -1)
        gain += self.layout.gain(knapsack, nothing(), one) - dearer(self.layout, knapsack, 1)
        self.links.push_back(pair[int, int](copy, home))
        self.layout.move(copy, knapsack)
        return gain
