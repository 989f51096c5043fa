#pragma once

/// Uses every name of the released headers. Throws if one has changed its meaning.
void check_headers();
