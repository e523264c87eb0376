// The dynamic FM-index of Nicola Prezza's library DYNAMIC. `docs/runners.md` defines the workloads.
//
// The library can only put a symbol in front of its text. For any other edit, it must insert the
// whole text into an empty BWT, which is the dynamic baseline of Salson et al.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <dynamic/dynamic.hpp>
#include <exception>
#include <fstream>
#include <iostream>
#include <iterator>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "../timing.hpp"

namespace {

using Json = nlohmann::json;
using Symbols = std::vector<std::uint64_t>;

// The rate of our own FM-index.
constexpr std::uint64_t SAMPLE_RATE = 32;

Symbols symbols_of(const std::string& bytes) {
    const std::vector<unsigned char> plain(bytes.begin(), bytes.end());
    return {plain.begin(), plain.end()};
}

Symbols read_text(const Json& job) {
    std::ifstream file(job.at("text").get<std::string>(), std::ios::binary);
    return symbols_of({std::istreambuf_iterator<char>(file), {}});
}

// The next `most` patterns of `lines`, or all that are left.
std::vector<Symbols> read_patterns(std::istream& lines, std::size_t most) {
    std::vector<Symbols> patterns;
    for (std::string line; patterns.size() < most && std::getline(lines, line);) {
        patterns.push_back(symbols_of(line));
    }
    return patterns;
}

std::ofstream open_output(const Json& job) {
    std::ofstream out(job.at("output").get<std::string>(), std::ios::binary);
    out.exceptions(std::ios::badbit | std::ios::failbit);
    return out;
}

// The symbols that an edit puts in.
Symbols new_symbols(const Json& edit) {
    return edit.contains("bytes") ? edit.at("bytes").get<Symbols>() : symbols_of(edit.value("text", ""));
}

// An index of `text` with Huffman codes, which is the library's fastest form.
template <class Index, class... Settings>
Index build(const Symbols& text, Settings... settings) {
    std::map<std::uint64_t, double> shares;
    for (const std::uint64_t symbol : text) {
        shares[symbol] += 1.0 / static_cast<double>(text.size());
    }
    // A code needs two symbols, so numbers beyond the bytes fill it up.
    for (std::uint64_t unused = 256; shares.size() < 2; ++unused) {
        shares[unused] = 1e-9;
    }
    std::vector<std::pair<std::uint64_t, double>> list(shares.begin(), shares.end());
    Index index(list, settings...);
    std::for_each(text.rbegin(), text.rend(), [&](std::uint64_t symbol) { index.extend(symbol); });
    return index;
}

// The count of each pattern, or its positions in rising order.
std::vector<Symbols> search(const dyn::wt_fmi& index, const std::vector<Symbols>& patterns, bool locates) {
    std::vector<Symbols> found;
    found.reserve(patterns.size());
    for (const Symbols& pattern : patterns) {
        const auto rows = index.count(pattern);
        found.push_back(locates ? index.locate(rows) : Symbols{rows.second - rows.first});
        if (locates) {
            // The library counts positions from the end of the text.
            for (std::uint64_t& position : found.back()) {
                position = index.text_length() - position;
            }
            std::sort(found.back().begin(), found.back().end());
        }
    }
    return found;
}

void write_lines(std::ostream& out, const std::vector<Symbols>& lines) {
    for (const Symbols& line : lines) {
        std::copy(line.begin(), line.end(), std::ostream_iterator<std::uint64_t>(out, " "));
        out << '\n';
    }
    out.flush();
}

Json answer_queries(const Json& job) {
    const auto index = build<dyn::wt_fmi>(read_text(job), SAMPLE_RATE);
    std::ifstream lines(job.at("patterns").get<std::string>(), std::ios::binary);
    const std::vector<Symbols> patterns = read_patterns(lines, SIZE_MAX);
    const bool locates = job.at("workload") == "locate";
    std::vector<Symbols> found;
    const double seconds = cpu_seconds_of([&] { found = search(index, patterns, locates); });
    std::ofstream out = open_output(job);
    write_lines(out, found);
    return {{"cpu_seconds", seconds}, {"index_bytes", index.bit_size() / 8}};
}

Json take_turns(const Json& job) {
    if (job.at("place") != "front") {
        return {{"not_applicable", "it can only add symbols at the front of its text"}};
    }
    auto index = build<dyn::wt_fmi>(read_text(job), SAMPLE_RATE);
    std::ifstream turns(job.at("turns").get<std::string>(), std::ios::binary);
    std::ofstream out = open_output(job);
    double seconds = 0;
    for (std::string edit; std::getline(turns, edit);) {
        const std::uint64_t symbol = new_symbols(Json::parse(edit)).at(0);
        const std::vector<Symbols> patterns = read_patterns(turns, job.at("searches"));
        std::vector<Symbols> found;
        seconds += cpu_seconds_of([&] {
            index.extend(symbol);
            found = search(index, patterns, false);
        });
        write_lines(out, found);
    }
    return {{"cpu_seconds", seconds}, {"index_bytes", index.bit_size() / 8}};
}

// Times the build after the last edit. Its time for each symbol stands for the builds after the others.
Json rebuild_after_edits(const Json& job) {
    Symbols text = read_text(job);
    std::ifstream edits(job.at("edits").get<std::string>());
    std::size_t steps = 0, rows_of_all = 0;
    for (std::string line; std::getline(edits, line); ++steps) {
        const Json edit = Json::parse(line);
        const Symbols added = new_symbols(edit);
        const std::size_t removed = edit.at("op") == "substitute" ? added.size() : edit.value("length", 0U);
        const auto at = text.begin() + edit.at("at").get<std::ptrdiff_t>();
        text.insert(text.erase(at, at + static_cast<std::ptrdiff_t>(removed)), added.begin(), added.end());
        rows_of_all += text.size() + 1;
    }
    std::optional<dyn::wt_bwt> bwt;
    const double seconds = cpu_seconds_of([&] { bwt.emplace(build<dyn::wt_bwt>(text)); });

    std::ofstream out = open_output(job);
    const std::uint64_t primary = bwt->get_terminator_position();
    for (std::uint64_t row = 0; row < bwt->size(); ++row) {
        if (row != primary) {
            out.put(static_cast<char>(bwt->at(row)));
        }
    }
    out.close();
    Json reply = {{"cpu_seconds", seconds}, {"primary", primary}, {"rebuilds", steps}};
    if (steps > 1) {
        reply["timed_steps"] = 1;
        reply["scale"] = static_cast<double>(rows_of_all) / static_cast<double>(bwt->size());
    }
    return reply;
}

}  // namespace

int main() try {
    const Json job = Json::parse(std::cin);
    const std::string workload = job.at("workload");
    Json reply = workload == "bwt-edits"   ? rebuild_after_edits(job)
                 : workload == "lock-step" ? take_turns(job)
                                           : answer_queries(job);
    reply["built_with"] = "DYNAMIC, C++ " __VERSION__ " " FLAGS;
    std::cout << reply;
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
