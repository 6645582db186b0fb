-- Loads commands of simple_switch_CLI.

local seeds = require "tests.fuzz.seeds"
local support = require "tests.support"

local target = { try = require "tests.fuzz.entries" }

target.seeds = seeds.literals("tests/entries", "^commands_spec", "^%s*%l+_[%l%d_]+ ")

target.words = seeds.words [[
  routes acl wide hashed selector cells hits k dk pairs calc to spread NoAction => -> &&& / | # //
  10.0.0.1 10.0.0.0/8 ::1 ff::/16 0:0:0:0:0:1 0&&&0 1->2 2->1 -1 0xffff 16777216 2147483648 1:1
  0.5:2 true False EOF reset_state ¶
]]

for word in support.read("docs/entries.md"):gmatch "`(%l+_[%l%d_]+)`" do
  table.insert(target.words, word)
end

return target
