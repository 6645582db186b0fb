-- Loads the runtime.json of the P4 tutorials.

local json = require "tests.fuzz.json"
local seeds = require "tests.fuzz.seeds"

local target = { try = require "tests.fuzz.entries", mutate = json.mutate }

target.seeds = seeds.literals("tests/entries", "^runtime_spec", '^%s*{%s*"%l+_[%l_]*entries"')

target.words = seeds.words [=[
  "routes" "acl" "wide" "hashed" "to" "spread" "10.0.0.1" "::1" "0x12/8" "1&&&1" "2->1" [1,99]
  [true,false] ["::",0] 18446744073709551616 2147483648 "\ud800"
]=]
seeds.add(target.words, json.words)

return target
