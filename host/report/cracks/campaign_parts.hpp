#pragma once

#include <functional>

#include "fissura/report/campaign_reports.hpp"

// What the text and the page of a campaign share.

namespace fissura {

/// "Point", and the keys.
Row point_heading(const CampaignRecord& campaign);
/// Its number, and its values as they were written.
Row point_cells(const CampaignRecord& campaign, std::size_t point);
/// "point 3 (crack.scale = 1.2)".
std::string point_in_words(const CampaignRecord& campaign, std::size_t point);
/// "1 point", "2 points".
std::string points_in_words(std::size_t count);

/// Of the parts that pass its last proof test, if it has one.
const PointAnswer& answer_in_service(const CampaignPoint& point);
/// The place among the campaign's times of the latest before endurance that the point observes.
std::size_t latest_time_of(const CampaignPoint& point);

/// Figures of the failure probability and the life, against each of the first few keys.
std::vector<Chart> answer_charts(const CampaignRecord& campaign);
/// Of the spread of the p-values, and of the formulas' errors.
std::vector<Chart> validation_charts(const CampaignValidation& validation);

} // namespace fissura
