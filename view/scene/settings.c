#include "view/scene/settings.h"

#include "view/scene/settings/row.h"

#define SETTING(name, Type, ...) OPTION_ROW(Settings, GROUP, name, __VA_ARGS__),

static const Option rows[] = {
#include "view/scene/settings/all.def"
};

const OptionTable settings_table = {rows, COUNT_OF(rows)};
