// The `tree` and `tree-build` workloads on the static suffix tree of sdsl-lite that the argument names.
// `docs/runners.md` defines the queries and their answers.

#include <algorithm>
#include <cstddef>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <sdsl/suffix_trees.hpp>
#include <string>
#include <vector>

#include "../timing.hpp"

namespace {

using Json = nlohmann::ordered_json;

// Both have the library's default samples: every 32nd row of the suffix array, and every 64th of its inverse.
using SuffixArray = sdsl::csa_wt<sdsl::wt_huff<>, 32, 64>;
using CompressedSuffixArray = sdsl::csa_wt<sdsl::wt_huff<sdsl::rrr_vector<63>>, 32, 64>;

// One number, the two ends of a node's rows, or nothing.
struct Answer {
    std::optional<std::size_t> first, second;
};

std::ostream& operator<<(std::ostream& out, const Answer& answer) {
    if (!answer.first) {
        return out << '-';
    }
    out << *answer.first;
    return answer.second ? out << ' ' << *answer.second : out;
}

template <class Tree>
Json run(const Json& job) {
    using Node = typename Tree::node_type;
    struct Query {
        Node above, leaf, node;
        std::size_t argument;
    };
    const std::string output = job.at("output");
    Json operations = Json::array();
    const auto time = [&](const char* name, const auto& work) {
        const double seconds = cpu_seconds_of(work);
        operations.push_back({{"name", name}, {"cpu_seconds", seconds}});
    };

    // The construction keeps its working files in the job's own folder.
    Tree tree;
    sdsl::cache_config files(true, std::filesystem::path(output).parent_path().string());
    time("build", [&] { sdsl::construct(tree, job.at("text").get<std::string>(), files, 1); });

    // Finding a node warms the caches for it, so all are found first, as they are for our tree.
    std::map<std::string, std::vector<Query>> queries;
    std::ifstream lines(job.at("queries").get<std::string>());
    std::string operation;
    for (std::size_t row = 0, argument = 0; lines >> operation >> row >> argument;) {
        const Node above = tree.select_leaf(row), leaf = tree.select_leaf(row + 1);
        queries[operation].push_back({above, leaf, tree.lca(above, leaf), argument});
    }

    std::ofstream out(output);
    const auto answer = [&](const char* name, const auto& ask) {
        const std::vector<Query>& asked = queries[name];
        std::vector<Answer> found;
        found.reserve(asked.size());
        time(name, [&] {
            for (const Query& query : asked) {
                found.push_back(ask(query));
            }
        });
        for (const Answer& line : found) {
            out << line << '\n';
        }
    };
    const Node root = tree.root();
    const auto rows = [&](const Node& node) { return Answer{tree.lb(node), tree.rb(node) + 1}; };
    answer("lca", [&](const Query& q) { return rows(tree.lca(q.above, q.leaf)); });
    answer("depth", [&](const Query& q) { return Answer{tree.depth(q.node), {}}; });
    answer("suffix-link", [&](const Query& q) { return q.node == root ? Answer{} : rows(tree.sl(q.node)); });
    answer("parent", [&](const Query& q) { return q.node == root ? Answer{} : rows(tree.parent(q.node)); });
    answer("locate", [&](const Query& q) { return Answer{tree.sn(q.leaf), {}}; });
    answer("child", [&](const Query& q) { return rows(tree.child(q.node, q.argument)); });
    out.exceptions(std::ios::badbit | std::ios::failbit);
    out.close();

    Json reply = {{"index_bytes", sdsl::size_in_bytes(tree)}, {"built_with", "sdsl-lite, C++ " __VERSION__ " " FLAGS}};
    if (job.at("workload") == "tree-build") {
        reply["cpu_seconds"] = operations.front().at("cpu_seconds");
    } else {
        reply["operations"] = operations;
    }
    return reply;
}

bool has_zero_byte(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    return std::find(std::istreambuf_iterator<char>(file), {}, '\0') != std::istreambuf_iterator<char>();
}

}  // namespace

int main(int argc, char** argv) try {
    const std::string tree = argc == 2 ? argv[1] : "";
    if (tree != "cst_fully" && tree != "cst_fully_on_disk" && tree != "cst_fully_rrr" && tree != "cst_sct3") {
        std::cerr << "give cst_fully, cst_fully_on_disk, cst_fully_rrr or cst_sct3, and a job on standard input\n";
        return 2;
    }
    if (tree == "cst_fully_on_disk") {
        sdsl::construct_config::byte_algo_sa = sdsl::SE_SAIS;
    }
    const Json job = Json::parse(std::cin);
    if (has_zero_byte(job.at("text"))) {
        std::cout << Json{{"not_applicable", "sdsl-lite takes no text with a zero byte"}};
    } else if (tree == "cst_fully_rrr") {
        std::cout << run<sdsl::cst_fully<CompressedSuffixArray>>(job);
    } else if (tree != "cst_sct3") {
        std::cout << run<sdsl::cst_fully<SuffixArray>>(job);
    } else {
        std::cout << run<sdsl::cst_sct3<SuffixArray>>(job);
    }
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
