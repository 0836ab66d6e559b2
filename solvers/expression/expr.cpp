#include "solvers/expression/expr.hpp"

#include <algorithm>
#include <mutex>
#include <unordered_set>
#include <utility>

#include "solvers/support/errors.hpp"

namespace odeaudit {

struct Expr::Node {
    Op op = Op::number;
    std::vector<Expr> operands;
    Rational value;
    std::string name;
    std::size_t hash = 0;
    std::size_t depth = 1;
    std::size_t tree_size = 1;
    bool constant = true;
    bool divides_by_zero = false;
};

namespace {

std::size_t mix_hash(std::size_t seed, std::size_t value) {
    const std::size_t product = (seed ^ value) * 0x9E3779B97F4A7C15ULL;
    return product ^ (product >> 29U);
}

void summarise_node(Expr::Node& node) {
    constexpr unsigned long prime = 4'294'967'291UL;
    constexpr std::size_t saturated = std::size_t{1} << 48U;
    node.hash = mix_hash(static_cast<std::size_t>(node.op), std::hash<std::string>{}(node.name));
    node.hash = mix_hash(node.hash, mpz_fdiv_ui(node.value.get_num_mpz_t(), prime));
    node.hash = mix_hash(node.hash, mpz_fdiv_ui(node.value.get_den_mpz_t(), prime));
    node.constant = node.op != Op::symbol && node.op != Op::call;
    node.divides_by_zero = node.op == Op::divide && node.operands[1].is_zero();
    for (const Expr& operand : node.operands) {
        node.hash = mix_hash(node.hash, operand.hash());
        node.tree_size = std::min(saturated, node.tree_size + operand.tree_size());
        node.constant = node.constant && operand.is_constant();
        node.divides_by_zero = node.divides_by_zero || operand.divides_by_zero();
    }
}

/// Every live node, by hash. A node leaves the table when its last user lets go.
class NodeTable {
public:
    static NodeTable& instance() {
        static auto* const table = new NodeTable;  // never destroyed: static expressions outlive it otherwise
        return *table;
    }

    std::shared_ptr<const Expr::Node> intern(Expr::Node&& node) {
        const std::scoped_lock hold(lock_);
        for (auto [entry, end] = entries_.equal_range(node.hash); entry != end; ++entry) {
            const Expr::Node& known = *entry->second.node;
            if (known.op == node.op && known.operands == node.operands && known.value == node.value &&
                known.name == node.name) {
                if (auto shared = entry->second.owner.lock()) {
                    return shared;
                }
            }
        }
        std::shared_ptr<const Expr::Node> shared(new Expr::Node(std::move(node)), release);
        entries_.emplace(shared->hash, Entry{shared.get(), shared});
        return shared;
    }

private:
    struct Entry {
        const Expr::Node* node;
        std::weak_ptr<const Expr::Node> owner;
    };

    static void release(const Expr::Node* node) {
        const std::unique_ptr<const Expr::Node> owned(node);  // freed after the lock: it releases its operands
        NodeTable& table = instance();
        const std::scoped_lock hold(table.lock_);
        for (auto [entry, end] = table.entries_.equal_range(node->hash); entry != end; ++entry) {
            if (entry->second.node == node) {
                table.entries_.erase(entry);
                break;
            }
        }
    }

    std::mutex lock_;
    std::unordered_multimap<std::size_t, Entry> entries_;
};

}  // namespace

Expr::Expr(Node&& node) {
    for (const Expr& operand : node.operands) {
        node.depth = std::max(node.depth, operand.node_->depth + 1);
    }
    if (node.depth > max_expression_depth) {
        throw LimitError("an expression chains more than " + std::to_string(max_expression_depth) + " operations");
    }
    summarise_node(node);
    node_ = NodeTable::instance().intern(std::move(node));
}

Expr::Expr() {
    static const Expr zero(0);
    node_ = zero.node_;
}

Expr::Expr(int value) : Expr(Rational(value)) {}

Expr::Expr(const Rational& value) : Expr(Node{.value = value}) {}

Expr Expr::symbol(std::string name) { return Expr(Node{.op = Op::symbol, .name = std::move(name)}); }

Expr Expr::call(std::string name, std::vector<Expr> arguments) {
    return Expr(Node{.op = Op::call, .operands = std::move(arguments), .name = std::move(name)});
}

Expr Expr::verbatim(Op op, std::vector<Expr> operands) {
    if (std::cmp_not_equal(operands.size(), arity(op))) {
        throw std::invalid_argument("'" + std::string(spelling(op)) + "' takes " + std::to_string(arity(op)) +
                                    " operands");
    }
    return Expr(Node{.op = op, .operands = std::move(operands)});
}

Op Expr::op() const { return node_->op; }
const std::vector<Expr>& Expr::operands() const { return node_->operands; }
const Rational& Expr::value() const { return node_->value; }
const std::string& Expr::name() const { return node_->name; }
bool Expr::is_constant() const { return node_->constant; }
bool Expr::divides_by_zero() const { return node_->divides_by_zero; }
std::size_t Expr::tree_size() const { return node_->tree_size; }
std::size_t Expr::hash() const { return node_->hash; }

Expr Expr::with_operands(std::vector<Expr> operands) const {
    if (operands == node_->operands) {
        return *this;
    }
    return op() == Op::call ? call(name(), std::move(operands)) : verbatim(op(), std::move(operands));
}

std::vector<Expr> postorder(std::span<const Expr> roots, const std::function<bool(const Expr&)>& skip) {
    std::vector<Expr> order;
    std::unordered_set<Expr, ExprHash> seen;
    std::vector<std::pair<const Expr*, std::size_t>> path;  // a node, and its next operand
    const auto enter = [&](const Expr& node) {
        if (!(skip && skip(node)) && seen.insert(node).second) {
            path.emplace_back(&node, 0);
        }
    };
    for (const Expr& root : roots) {
        enter(root);
        while (!path.empty()) {
            auto& [node, next] = path.back();
            if (next < node->operands().size()) {
                enter(node->operand(next++));
            } else {
                order.push_back(*node);
                path.pop_back();
            }
        }
    }
    return order;
}

std::vector<Expr> postorder(const Expr& root) { return postorder(std::span(&root, 1)); }

std::set<std::string> symbols_in(std::span<const Expr> roots) {
    std::set<std::string> names;
    for (const Expr& node : postorder(roots, [](const Expr& node) { return node.is_constant(); })) {
        if (node.op() == Op::symbol) {
            names.insert(node.name());
        }
    }
    return names;
}

std::set<std::string> symbols_in(const Expr& root) { return symbols_in(std::span(&root, 1)); }

}  // namespace odeaudit
