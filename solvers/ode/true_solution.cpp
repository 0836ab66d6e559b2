#include "solvers/ode/true_solution.hpp"

#include <algorithm>
#include <deque>
#include <stdexcept>

#include "solvers/taylor/kernels.hpp"
#include "solvers/taylor/march.hpp"
#include "solvers/taylor/polynomial.hpp"

namespace odeaudit {
namespace {

/// The bits that the literals of the switches need beyond the usual: with them, a pulse from t = 1 to
/// 1 + 10⁻⁷⁰ is not rounded away.
long bits_for_switches(const OdeSystem& system) {
    constexpr long ordinary_bits = 64;
    constexpr long most_bits = 2048;
    std::vector<Expr> roots = system.rates;
    for (const Event& event : system.events) {
        roots.push_back(event.when);
    }
    std::vector<Expr> comparisons = postorder(roots);
    std::erase_if(comparisons, [](const Expr& node) { return !is_comparison(node.op()); });
    long bits = 0;
    for (const Expr& node : postorder(comparisons)) {
        if (node.is_number()) {
            bits = std::max(bits, static_cast<long>(mpz_sizeinbase(node.value().get_den_mpz_t(), 2)));
        }
    }
    return bits > ordinary_bits ? std::min(bits, most_bits) : 0;
}

/// Long steps of a high order cancel up to a sixteenth of the bits, which only matters when there are many.
template <class T>
Bits bits_of_true_solution(const OdeSystem& system) {
    if constexpr (std::is_same_v<T, double>) {
        return {working_bits()};
    } else {
        return {working_bits() + (working_bits() > 448 ? working_bits() / 16 : 0) + bits_for_switches(system)};
    }
}

/// The same value, rounded to the working precision.
template <class T>
T at_working_precision(const T& value) {
    return value + T(0);
}

}  // namespace

/// The dense output. Pieces are grouped into chapters, each with the state of the march at its beginning. The
/// polynomials of the chapters used longest ago are dropped, and computed again if they are asked for.
template <class T>
class TrueSolution<T>::Integrator {
public:
    Integrator(const OdeSystem& system, const T& from, const T& until, TrueSolutionOptions options)
        : outer_bits_{working_bits()},
          bits_(bits_of_true_solution<T>(system)),
          resolution_(magnitude(epsilon<T>()) + 6),
          is_backward_(until < from),
          state_count_(system.states.size()),
          until_(until) {
        if (!is_finite(from) || !is_finite(until)) {
            throw std::invalid_argument("the ends of the interval must be finite");
        }
        if (system.rates.size() != state_count_ || system.initial.size() != state_count_) {
            throw std::invalid_argument("every state needs one rate and one initial value");
        }
        const std::size_t number_size =
            sizeof(T) + (std::is_same_v<T, Real> && bits_.count > 256 ? bits_.count / 8 : 0);
        capacity_ = options.memory / number_size;
        const PrecisionScope scope(bits_);
        march_.emplace(system, at_working_precision(from), at_working_precision(until), options);
        front_ = march_->initial_state();
    }

    std::optional<T> value(std::size_t state, const T& time) {
        if (state >= state_count_) {
            throw std::invalid_argument("the system has no such state");
        }
        if (!is_finite(time) || (precedes(until_, time) && !coincide(until_, time))) {
            return std::nullopt;
        }
        const PrecisionScope scope(bits_);
        extend_past(time);
        const std::optional<std::size_t> index = piece_at(time);
        if (!index) {
            return std::nullopt;
        }
        const Chapter& chapter = chapter_of(*index);
        const Entry& entry = chapter.entries[*index - chapter.first];
        const T* numbers = &chapter.numbers[entry.offset];
        T result = numbers[entry.has_point ? state_count_ * entry.width + state : state * entry.width];
        if (!coincide(knots_[*index], time)) {
            evaluate_polynomial<T>(result, {numbers + state * entry.width, entry.width},
                                   (time - knots_[*index]) / entry.scale);
        }
        const PrecisionScope outer(outer_bits_);
        return at_working_precision(result);
    }

    std::vector<T> knots(const T& from, const T& until) {
        const auto [low, high] = std::minmax(from, until);
        {
            const PrecisionScope scope(bits_);
            extend_past(is_backward_ ? low : high);
        }
        const auto order = [this](const T& a, const T& b) { return precedes(a, b); };
        std::vector<T> found(std::upper_bound(knots_.begin(), knots_.end(), is_backward_ ? high : low, order),
                             knots_.end());
        std::erase_if(found, [&, low = low, high = high](const T& knot) {
            return knot <= low || knot >= high || coincide(knot, low) || coincide(knot, high);
        });
        found.insert(found.end(), {low, high});
        std::ranges::sort(found);
        found.erase(std::unique(found.begin(), found.end()), found.end());
        return found;
    }

    [[nodiscard]] const MarchState<T>& front() const { return front_; }

private:
    struct Entry {
        T scale;
        std::size_t offset;
        std::size_t width;  ///< coefficients per state; 0 for a single point
        bool has_point;     ///< the states at the knot follow the polynomials
    };

    struct Chapter {
        MarchState<T> beginning;
        std::size_t first = 0;
        std::size_t count = 0;
        std::vector<Entry> entries;
        std::vector<T> numbers;
        std::size_t last_use = 0;
    };

    [[nodiscard]] bool precedes(const T& a, const T& b) const { return is_backward_ ? b < a : a < b; }

    /// Times that differ only by rounding, like 0.3 and 3·0.1, are one instant.
    [[nodiscard]] bool coincide(const T& a, const T& b) const {
        return a == b || magnitude(T(a - b)) < magnitude(b) + resolution_;
    }

    void extend_past(const T& time) {
        while (!front_.has_ended && (!precedes(time, front_.point.time) || coincide(front_.point.time, time))) {
            if (chapters_.empty() || is_full(chapters_.back())) {
                chapters_.push_back({.beginning = front_, .first = knots_.size()});
            }
            Chapter& chapter = chapters_.back();
            if (const auto piece = march_->advance(front_)) {
                knots_.push_back(piece->start);
                record(*piece, chapter);
                ++chapter.count;
            }
        }
    }

    [[nodiscard]] bool is_full(const Chapter& chapter) const {
        constexpr std::size_t least_pieces = 32;
        constexpr std::size_t least_numbers = 1U << 14U;
        return chapter.count >= least_pieces && chapter.numbers.size() >= std::min(least_numbers, capacity_ / 4);
    }

    void record(const Piece<T>& piece, Chapter& chapter) {
        const std::size_t offset = chapter.numbers.size();
        const std::size_t width = piece.step != nullptr && state_count_ > 0 ? piece.step->states[0].size() : 0;
        if (offset == 0) {
            chapter.numbers.reserve(std::max(40 * state_count_ * width, std::is_same_v<T, Real> ? 18'000UL : 0UL));
            chapter.entries.reserve(64);
        }
        chapter.entries.push_back({width > 0 ? piece.step->scale : T(0), offset, width, piece.at_start != nullptr});
        for (std::size_t state = 0; state < state_count_ && width > 0; ++state) {
            const std::span<const T> series = piece.step->states[state];
            chapter.numbers.insert(chapter.numbers.end(), series.begin(), series.end());
        }
        if (piece.at_start != nullptr) {
            chapter.numbers.insert(chapter.numbers.end(), piece.at_start->begin(), piece.at_start->end());
        }
        chapter.last_use = ++clock_;
        held_ += chapter.numbers.size() - offset;
        while (held_ > capacity_ && drop_oldest(chapter)) {
        }
    }

    /// Never the chapter in use, nor the one still being written.
    bool drop_oldest(const Chapter& in_use) {
        Chapter* oldest = nullptr;
        for (Chapter& chapter : chapters_) {
            if (!chapter.entries.empty() && &chapter != &in_use && &chapter != &chapters_.back() &&
                (oldest == nullptr || chapter.last_use < oldest->last_use)) {
                oldest = &chapter;
            }
        }
        if (oldest != nullptr) {
            held_ -= oldest->numbers.size();
            oldest->numbers = std::vector<T>();
            oldest->entries = std::vector<Entry>();
        }
        return oldest != nullptr;
    }

    const Chapter& chapter_of(std::size_t piece) {
        Chapter& chapter = *std::prev(std::ranges::upper_bound(chapters_, piece, {}, &Chapter::first));
        if (chapter.entries.empty()) {
            MarchState<T> state = chapter.beginning;
            while (chapter.entries.size() < chapter.count) {
                record(march_->advance(state).value(), chapter);
            }
        }
        chapter.last_use = ++clock_;
        return chapter;
    }

    [[nodiscard]] std::optional<std::size_t> piece_at(const T& time) const {
        const auto order = [this](const T& a, const T& b) { return precedes(a, b); };
        auto next = std::upper_bound(knots_.begin(), knots_.end(), time, order);
        while (next != knots_.end() && coincide(*next, time) && (next == knots_.begin() || *std::prev(next) != time)) {
            ++next;
        }
        if (next == knots_.begin()) {
            return std::nullopt;
        }
        // Close to a singularity, the errors of the earlier steps leave no digit.
        const T& end = front_.point.time;
        if (front_.ends_in_singularity && magnitude(T(end - time)) < magnitude(end) + resolution_ * 3 / 4) {
            return std::nullopt;
        }
        const bool is_before_end = precedes(time, end) && !coincide(end, time);
        if (next == knots_.end() && !is_before_end && !coincide(knots_.back(), time)) {
            return std::nullopt;
        }
        return static_cast<std::size_t>(next - knots_.begin()) - 1;
    }

    Bits outer_bits_;
    Bits bits_;
    double resolution_;
    bool is_backward_;
    std::size_t state_count_;
    T until_;
    std::optional<March<T>> march_;
    MarchState<T> front_;
    std::vector<T> knots_;
    std::deque<Chapter> chapters_;
    std::size_t capacity_ = 0;
    std::size_t held_ = 0;
    std::size_t clock_ = 0;
};

template <class T>
TrueSolution<T>::TrueSolution(const OdeSystem& system, const T& from, const T& until,
                              const TrueSolutionOptions& options)
    : integrator_(std::make_unique<Integrator>(system, from, until, options)) {}

template <class T>
TrueSolution<T>::~TrueSolution() = default;

template <class T>
TrueSolution<T>::TrueSolution(TrueSolution&&) noexcept = default;

template <class T>
TrueSolution<T>& TrueSolution<T>::operator=(TrueSolution&&) noexcept = default;

template <class T>
std::optional<T> TrueSolution<T>::value(std::size_t state, const T& time) {
    return integrator_->value(state, time);
}

template <class T>
std::vector<T> TrueSolution<T>::knots(const T& from, const T& until) {
    return integrator_->knots(from, until);
}

template <class T>
const std::optional<std::string>& TrueSolution<T>::failure() const {
    return integrator_->front().failure;
}

template <class T>
bool TrueSolution<T>::is_stiff() const {
    return integrator_->front().has_been_stiff;
}

template <class T>
std::size_t TrueSolution<T>::step_count() const {
    return integrator_->front().steps;
}

template class TrueSolution<double>;
template class TrueSolution<Real>;

}  // namespace odeaudit
