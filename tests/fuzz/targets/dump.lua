-- Loads dumps. One that is refused changes nothing; one that is taken gives a switch that works.

local json = require "tests.fuzz.json"
local judge = require "tests.fuzz.judge"
local seeds = require "tests.fuzz.seeds"
local switch = require("tests.fuzz.switch").v1model

local target = { words = json.words, mutate = json.mutate }

local fresh, empty = switch:snapshot(), switch:dump()
target.seeds = seeds.files("tests/arch", "^dump%-version%-1%.json$")
assert(switch:load(target.seeds[1]))
assert(switch:table("routes"):add { match = { 0x0201 }, action = "spread" })
assert(switch:table("fwd"):set_default { action = "to", args = { 3 } })
local hops = switch:action_profile "hops"
local members = { hops:add_member { action = "to", args = { 3 } } }
assert(switch:table("ecmp"):add { match = { 0 }, group = hops:add_group { members = members } })
assert(switch:crc("hops"):set { polynomial = 0x1021 })
assert(switch:set_clone_session(2, { replicas = { 1, 2 } }))
local folder <close> = require("tests.support").folder {
  a = "table_add fwd to 1/8 => 1\ntable_modify fwd to 0 2\nmc_mgrp_create 9\n"
    .. "mc_node_create 1 2 | 3\nmc_node_associate 9 0\nmc_set_lag_membership 3 4",
}
assert(switch:load_entries(folder.path .. "/a"))
assert(switch:send(0, "\0\4\2\1"))
seeds.add(target.seeds, { switch:dump() })

function target.try(_, text)
  switch:restore(fresh)
  local loaded, failure = switch:load(text)
  if not loaded then
    assert(switch:dump() == empty, "a refused dump changed the switch")
    return judge.message(failure.message)
  end
  for _, packet in ipairs { "\7\4\x12\0\1", "\0\4\2\1" } do
    local outputs, problem = switch:send(0, packet)
    if not outputs then judge.message(problem.message) end
  end
  local again, refusal = switch:load(switch:dump())
  return again and "loaded" or error("the switch refuses its own dump: " .. refusal.message, 0)
end

return target
