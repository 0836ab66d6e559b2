#include <fmt/core.h>

#include <algorithm>

#include "harness/report/claim_text.hpp"
#include "harness/report/sections.hpp"
#include "harness/support/text.hpp"

namespace odeaudit {
namespace {

constexpr std::size_t headlines_per_paper = 4;

Block papers_table(const std::vector<Findings>& papers) {
    Block table = empty_table({"Paper", "Conclusions", "Claims", "Reproduced", "Minor", "Discrepant", "Doubted",
                               "Inconclusive", "Not judged", "Proven"});
    for (const Findings& findings : papers) {
        const StudyResult& study = findings.study();
        TableRow row{{{{short_name(study), Span::Style::link, anchor_of(study)}}, {conclusions_text(findings)}}};
        for (const std::size_t count :
             {study.claims.size(), findings.count(Verdict::reproduced), findings.count(Verdict::minor),
              findings.count(Verdict::discrepant), findings.doubted_count(), findings.count(Verdict::inconclusive),
              findings.count(Verdict::computed) + findings.count(Verdict::uncheckable)}) {
            row.cells.push_back({std::to_string(count)});
        }
        row.cells.push_back({study.certify ? std::to_string(findings.proven_count()) : "not tried"});
        table.rows.push_back(std::move(row));
    }
    return table;
}

/// The claim through which a finding matters: its first key miss, or else its first.
const ClaimResult& telling_claim(const Finding& finding) {
    for (const ClaimList* claims : {&finding.misses, &finding.consequences}) {
        for (const ClaimResult* claim : *claims) {
            if (claim->key && claim->verdict == Verdict::discrepant && claim->doubt.empty()) {
                return *claim;
            }
        }
    }
    return finding.first();
}

Text headline(const Finding& finding) {
    const ClaimResult& claim = telling_claim(finding);
    Text text = subject_text(claim);
    text.emplace_back(" — ");
    text += outcome_text(claim);
    if (!claim.note.empty()) {
        text.emplace_back(' ' + with_full_stop(claim.note));
    }
    if (!finding.explanations.empty()) {
        text += {" ", strong("Likely cause:"), ' ' + with_full_stop(finding.explanations[0]->text)};
    }
    return text;
}

/// The findings that touch a conclusion, one per cause; failing those, the ones that spread furthest.
std::vector<const Finding*> weightiest(const Findings& findings) {
    std::vector<const Finding*> chosen;
    for (const Finding& finding : findings.all()) {
        const auto shares_cause = [&](const Finding* other) {
            return !finding.explanations.empty() && !other->explanations.empty() &&
                   finding.explanations[0] == other->explanations[0];
        };
        if (finding.is_doubted() || finding.is_minor()) {
            continue;
        }
        if (const auto same = std::ranges::find_if(chosen, shares_cause); same == chosen.end()) {
            chosen.push_back(&finding);
        } else if (finding.touches_a_conclusion() && !(*same)->touches_a_conclusion()) {
            *same = &finding;
        }
    }
    std::ranges::stable_sort(chosen, std::greater(), [](const Finding* finding) {
        return std::pair(finding->touches_a_conclusion(),
                         finding->touches_a_conclusion() ? 0 : finding->misses.size() + finding->consequences.size());
    });
    const auto key_count = static_cast<std::size_t>(std::ranges::count_if(chosen, &Finding::touches_a_conclusion));
    chosen.resize(std::min({chosen.size(), std::max<std::size_t>(key_count, 2), headlines_per_paper}));
    return chosen;
}

}  // namespace

void add_overview(const std::vector<Findings>& papers, Document& document) {
    document.push_back(
        paragraph({"Each paper's computations were rerun from its printed model, parameters and method, and every "
                   "printed result was compared with the rerun. A key claim is one on which a conclusion rests."}));
    document.push_back(papers_table(papers));
    Document headlines;
    for (const Findings& findings : papers) {
        std::vector<Text> items;
        for (const Finding* finding : weightiest(findings)) {
            items.push_back(headline(*finding));
        }
        if (!items.empty()) {
            headlines.push_back(paragraph({strong(short_name(findings.study()))}));
            headlines.push_back(bullet_list(std::move(items)));
        }
    }
    if (!headlines.empty()) {
        document.push_back(heading(2, "The findings that matter most"));
        document.insert(document.end(), headlines.begin(), headlines.end());
    }
}

}  // namespace odeaudit
