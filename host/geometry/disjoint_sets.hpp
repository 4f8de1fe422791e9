#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace fieldsweep::geometry {

/// Sets of triangles, each of which knows whether it is wound against the lowest triangle of its set.
/// Joining neighbours in the order of a mesh keeps to nearby memory, which a search through the mesh would not.
class DisjointSets {
public:
    struct Member {
        std::uint32_t root;
        bool reversed;
    };

    explicit DisjointSets(std::size_t count) : links_(count) {
        for (std::uint32_t i = 0; i < count; ++i) links_[i] = {i, false};
    }

    Member find(std::uint32_t item) {
        bool reversed = false;
        while (links_[item].root != item) {
            Member& link = links_[item];
            const Member next = links_[link.root];
            link = {next.root, link.reversed != next.reversed};
            reversed = reversed != link.reversed;
            item = link.root;
        }
        return {item, reversed};
    }

    /// Joins the sets of two triangles, whose windings disagree if `opposed`.
    void join(std::uint32_t first, std::uint32_t second, bool opposed = false) {
        Member a = find(first);
        Member b = find(second);
        if (a.root > b.root) std::swap(a, b);
        if (a.root != b.root) links_[b.root] = {a.root, (a.reversed != b.reversed) != opposed};
    }

private:
    std::vector<Member> links_;
};

}  // namespace fieldsweep::geometry
