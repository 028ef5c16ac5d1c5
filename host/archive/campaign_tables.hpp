#pragma once

#include "fissura/plan/campaign_record.hpp"
#include "hdf5.hpp"

namespace fissura {

/// Replaces all in a campaign's root but the groups of its runs and scenarios.
void write_campaign_tables(const h5::Node& root, const CampaignRecord& campaign);
CampaignRecord read_campaign_tables(const h5::Node& root);

/// The same figures as one table of records, which pandas reads as it is.
void write_records(const h5::Node& root, const CampaignRecord& campaign);

} // namespace fissura
