-- Starts busted in this Lua. The `busted` command may start another version, as Debian's does.

-- busted unloads what each file of tests has required, and luv does not survive being loaded twice.
require "luv"

require "busted.runner" { standalone = false }
