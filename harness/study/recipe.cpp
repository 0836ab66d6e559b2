#include "harness/study/recipe.hpp"

namespace odeaudit {

std::vector<Signature> state_curves(const Model& model) {
    std::vector<Signature> signatures;
    signatures.reserve(model.states.size());
    for (const std::string& state : model.states) {
        signatures.push_back({state, {Argument::number()}});
    }
    return signatures;
}

}  // namespace odeaudit
