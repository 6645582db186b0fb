-- Runs packet tests, in both dialects.

local judge = require "tests.fuzz.judge"
local seeds = require "tests.fuzz.seeds"
local source = require "p4spectec.base.source"
local stf = require "p4spectec.stf"
local switches = require "tests.fuzz.switch"

local target = { seeds = seeds.files("examples", "%.stf$") }

target.words = seeds.words [[
  packet expect add setdefault remove all wait no_packet mc_mgrp_create mc_node_create
  mc_node_update mc_node_associate mirroring_add mirroring_add_mc mirroring_get mirroring_delete
  register_read register_write register_reset counter_read counter_write check_counter
  meter_set_rates meter_get_rates meter_array_set_rates routes acl fixed fwd l2fwd cells k seen
  hits tagged a:1 c:0x12** c:0x1200/8 b:0b1* wide:0x* signed:255 valid:1 to(port:1) spread()
  NoAction $ * ** # " "" ( ) , : = / == >= packets bytes 1:1 0.5:2 key.field0:1 pipe_fwd
  _NoAction v$0 ¶
]]

local EVERY_COMMAND = [[
add routes c:0x12** spread() = first
add acl 5 a:0b1* b:2 wide:0x1*f signed:3 to(port:3)
setdefault fwd to(port:2)
mc_mgrp_create 1
mc_node_create 7 1 2
mc_node_associate 1 0
mc_node_update 0 4 5
mirroring_add 1 6
mirroring_add_mc 2 1
mirroring_get 1
register_write cells 1 0xfedcba9876543210fedc
register_read cells 1
counter_write seen 0 1 2
meter_set_rates k 1 0.5:2 1:4
meter_array_set_rates k 1:2 3:4
meter_get_rates k 1
packet 0 02011234 ff
expect 4 02**1234 ff $
counter_read hits 0
check_counter hits(first) packets == 1
check_counter seen(0) bytes > 0
mirroring_delete 1
register_reset cells
remove all
]]

for _, area in ipairs { "tests/stf", "tests/arch" } do
  seeds.add(target.seeds, seeds.literals(area, "_spec%.lua$", "%f[%w_][pea][axd][cpd][kect]* %w"))
end
for _ = 1, #target.seeds do
  seeds.add(target.seeds, { EVERY_COMMAND })
end

local ORDER = { "traced", "ebpf", "v1model" }
local fresh = {}
for name, switch in pairs(switches) do
  fresh[name] = switch:snapshot()
end

function target.try(path)
  local file, outcome = source.read(path)
  for _, name in ipairs(file and ORDER or {}) do
    switches[name]:restore(fresh[name])
    local result = stf.run(switches[name], file, judge.message)
    outcome = result.verdict
    for _, diagnostic in ipairs(result.diagnostics) do
      -- The count of those that are not shown is about the whole file.
      if not diagnostic.message:find ": %d+ more$" then outcome = judge.diagnostic(diagnostic) end
    end
  end
  return outcome
end

return target
