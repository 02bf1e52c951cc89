#pragma once

#include "formats/bundle/bundle.h"

/* Appends one JSON object. It has a list for each kind of numbered group (maps, series, ...), whose
 * items hold the group's small datasets by name, and "datasets", with every type, shape and unit.
 */
bool info_as_json(Bundle *bundle, TextBuilder *out, Error *error);
