#include "host/models/model.hpp"

namespace aggcast {

ModelEntry naive_entry();
ModelEntry seasonal_naive_entry();
ModelEntry mean_entry();
ModelEntry ar_entry();
ModelEntry ets_entry();
ModelEntry tvp_entry();
ModelEntry ucsv_entry();
ModelEntry boost_entry();
ModelEntry subset_entry();
ModelEntry lasso_entry();
ModelEntry adalasso_entry();
ModelEntry wladalasso_entry();
ModelEntry gets_entry();
ModelEntry factor_entry();
ModelEntry pls_entry();
ModelEntry ridge_entry();
ModelEntry ali_entry();
ModelEntry var_entry();
ModelEntry bvar_entry();

const std::vector<ModelEntry>& model_registry() {
  static const std::vector<ModelEntry> entries = {
      naive_entry(),    seasonal_naive_entry(),
      mean_entry(),     ar_entry(),
      ets_entry(),      tvp_entry(),
      ucsv_entry(),     boost_entry(),
      subset_entry(),   lasso_entry(),
      adalasso_entry(), wladalasso_entry(),
      gets_entry(),     factor_entry(),
      pls_entry(),      ridge_entry(),
      ali_entry(),      var_entry(),
      bvar_entry(),
  };
  return entries;
}

}  // namespace aggcast
