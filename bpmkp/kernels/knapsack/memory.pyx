# distutils: language = c++
# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""What a variant's rule has said about one knapsack, so that it is asked as seldom as possible.

Any part of an allowed set is allowed, so a set that holds a refused one is refused. A refused set
is therefore first stripped of the items that are not to blame. Sets are sorted and kept in tries.
"""

from cython.operator cimport dereference
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

import numpy as np

cdef size_t LARGEST = 16  # a larger set is unlikely to come up again


cdef class Trie:
    cdef unordered_map[int64_t, int64_t] children  # by node · 2^32 + item
    cdef vector[uint64_t] hints  # a bit for each child, modulo 64, which spares most look-ups
    cdef vector[char] marked

    def __init__(self):
        self.clear()

    cdef int clear(self) except -1:
        self.children.clear()
        self.hints.assign(1, 0)
        self.marked.assign(1, False)
        return 0

    cdef inline int64_t child(self, int64_t node, int64_t item) noexcept:
        """0, which is the root, if there is none."""
        if not self.hints[node] >> (item & 63) & 1:
            return 0
        found = self.children.find(node << 32 | item)
        return 0 if found == self.children.end() else dereference(found).second

    cdef int add(self, vector[int64_t]& items) except -1:
        cdef int64_t item, node = 0
        for item in items:
            if not self.child(node, item):
                self.children[node << 32 | item] = self.marked.size()
                self.hints[node] |= <uint64_t>1 << (item & 63)
                self.hints.push_back(0)
                self.marked.push_back(False)
            node = self.child(node, item)
        self.marked[node] = True
        return 0

    cdef bint has(self, vector[int64_t]& items) noexcept:
        cdef int64_t item, node = 0
        for item in items:
            node = self.child(node, item)
            if not node:
                return False
        return self.marked[node]

    cdef bint has_part(self, vector[int64_t]& items, size_t first, int64_t node) noexcept:
        cdef size_t place
        cdef int64_t below
        for place in range(first, items.size()):
            if place == first or items[place] != items[place - 1]:
                below = self.child(node, items[place])
                if below and (self.marked[below] or self.has_part(items, place + 1, below)):
                    return True
        return False


cdef class Memory:
    cdef Trie allowed, refused
    cdef object ask
    cdef size_t most_nodes

    def __init__(self, ask, size_t most_nodes):
        self.ask, self.most_nodes, self.allowed, self.refused = ask, most_nodes, Trie(), Trie()

    def allows(self, list items_of_kind, tuple pattern):
        cdef vector[int64_t] items, fewer
        cdef int64_t place, copy = 0
        items.reserve(len(pattern))
        for place in range(len(pattern)):
            copy = copy + 1 if place and pattern[place] == pattern[place - 1] else 0
            items.push_back(items_of_kind[pattern[place]][copy])
        if items.size() > LARGEST:
            return self.asked(items)
        cdef vector[int64_t] key = in_order(items)
        if self.allowed.has(key):
            return True
        if self.refused.has_part(key, 0, 0):
            return False
        if self.learn(key):
            return True
        # A search has tried the set without its last item, and the ones before are the least bad.
        for place in range(<int64_t>items.size() - 2, -1, -1):
            fewer = items
            fewer.erase(fewer.begin() + place)
            key = in_order(fewer)
            if self.allowed.has(key) or self.learn(key):
                break
            items = fewer
        return False

    cdef bint learn(self, vector[int64_t]& items) except -1:
        cdef bint answer = self.asked(items)
        cdef Trie trie = self.allowed if answer else self.refused
        if 2 * trie.marked.size() > self.most_nodes:
            trie.clear()
        trie.add(items)
        return answer

    cdef bint asked(self, vector[int64_t]& items) except -1:
        array = np.empty(items.size(), dtype=np.int64)
        cdef int64_t[::1] view = array
        cdef size_t place
        for place in range(items.size()):
            view[place] = items[place]
        return self.ask(array)


cdef vector[int64_t] in_order(vector[int64_t] items) noexcept:
    sort(items.begin(), items.end())
    return items
