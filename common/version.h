#pragma once

#define SULCUS_VERSION "1.1.0"
