// A simple heuristic that speaks the checker's protocol. It answers with sets.
//
//     c++ -std=c++17 docs/examples/sets.cpp -o sets && arbordom-check machine --command ./sets
#include <cstdlib>
#include <iostream>
#include <set>
#include <string>
#include <vector>

std::vector<double> cost;
std::vector<std::set<int>> around;  // N[v]
std::set<int> members;

int dominators(int v) {
    int count = 0;
    for (int u : around[v]) count += int(members.count(u));
    return count;
}

// If nothing dominates v, the neighbour with the least cost for its degree joins.
void cover(int v) {
    if (dominators(v) > 0) return;
    int best = v;
    for (int u : around[v])
        if (cost[u] * double(around[best].size()) < cost[best] * double(around[u].size())) best = u;
    members.insert(best);
}

void drop_if_needless(int v) {
    for (int u : around[v])
        if (dominators(u) < 2) return;
    members.erase(v);
}

// The checker's lines are regular enough to read without a JSON library.
const char* after(const std::string& line, const std::string& key) {
    return line.c_str() + line.find(':', line.find('"' + key + '"')) + 1;
}

void start(const std::string& line) {
    cost.clear(), around.clear(), members.clear();
    for (const char* next = after(line, "costs"); *next != ']'; ++next) {
        if (*next != '"') continue;
        char* end;
        double value = std::strtod(next + 1, &end);
        if (*end == '/') value /= std::strtod(end + 1, &end);
        int v = int(cost.size());
        cost.push_back(value), around.push_back({v}), members.insert(v);
        next = end;
    }
}

int main() {
    for (std::string line; std::getline(std::cin, line);) {
        if (line.find("\"start\"") != std::string::npos) {
            start(line);
        } else {
            int u = std::atoi(after(line, "u")), v = std::atoi(after(line, "v"));
            if (line.find("\"+\"") != std::string::npos) {
                around[u].insert(v), around[v].insert(u);
                drop_if_needless(cost[u] > cost[v] ? u : v), drop_if_needless(cost[u] > cost[v] ? v : u);
            } else {
                around[u].erase(v), around[v].erase(u);
                cover(u), cover(v);
            }
        }
        std::string listed;
        for (int v : members) listed += (listed.empty() ? "" : ", ") + std::to_string(v);
        std::cout << "{\"set\": [" << listed << "]}" << std::endl;  // endl flushes
    }
}
