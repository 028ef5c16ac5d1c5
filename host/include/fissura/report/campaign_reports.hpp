#pragma once

#include <string>

#include "fissura/analysis/campaign.hpp"
#include "fissura/archive/archive.hpp"
#include "fissura/report/document.hpp"

namespace fissura {

/// A row for each point.
Presentation present(const CampaignRecord& campaign);
/// The same JSON, but of many points the text has only those most likely to fail.
Presentation present_briefly(const CampaignRecord& campaign);
/// `present`, with figures.
Document campaign_page(const CampaignRecord& campaign);
/// A row for each point and time, with the keys in SI.
std::string as_csv(const CampaignRecord& campaign);

Presentation present(const CampaignValidation& validation);
/// In plain words.
std::string verdict(const CampaignValidation& validation);
StoredVerdict verdict_to_store(const CampaignValidation& validation);

/// The page that `fissura report` writes. The campaign is the validation's, at any risk.
Document campaign_report(const CampaignRecord& campaign, const CampaignValidation& validation);

} // namespace fissura
