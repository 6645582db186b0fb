-- Starts busted in this Lua. The `busted` command may start another version, as Debian's does.
require "busted.runner" { standalone = false }
