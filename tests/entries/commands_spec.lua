local arch = require "tests.arch.helper"
local helper = require "tests.entries.helper"
local support = require "tests.support"

local with, ports = helper.with, helper.ports

describe("commands of simple_switch_CLI", function()
  it("add entries and set defaults, among comments", function()
    local switch = with [[
      table_set_default I.routes to 9 // a miss
      # table_add routes to 0x1234/16 => 5

      table_add routes I.to 0x1200/8 => 1 # the shorter prefix
      table_add routes to 0x1230/12=>2]]
    assert.same(
      { "2", "1", "9" },
      { ports(switch, "01001234"), ports(switch, "01001244"), ports(switch, "01000000") }
    )
    assert(helper.load(switch, "table_reset_default routes\ntable_clear routes\nEOF\nnot read"))
    assert.equal("0", ports(switch, "01001234"))
  end)

  it("let the smaller priority win, whatever the table says", function()
    local switch = with [[
      table_add acl to 0&&&0xffff 0->255 1&&&1 => 1 20
      table_add acl to 0&&&0 5->6 0&&&0 => 2 10
      table_add acl to 0&&&0 6->7 0&&&0 => 3 10
      table_add backwards to 0&&&0 => 1 20
      table_add backwards to 6&&&255 => 2 10]]
    assert.same(
      { "1", "2", "3" },
      { ports(switch, "02000000"), ports(switch, "02060000"), ports(switch, "02070000") }
    )
    assert.same({ "1", "2" }, { ports(switch, "04000000"), ports(switch, "04060000") })
  end)

  it("read addresses, and warn of one with another width", function()
    local switch =
      with "table_add wide set 10.0.0.0&&&255.0.0.0 ff00::/8 -2 => 0:0:0:0:1:2 1.0.0.0 1"
    local entry = switch:table("wide"):entries()[1]
    assert.same({ value = 0x0a000000, mask = 0xff000000 }, entry.match["m.ip"])
    assert.same({ value = "0xff" .. ("0"):rep(30), prefix = 8 }, entry.match["m.ip6"])
    assert.same({ -2, { mac = 0x102, big = 1 << 24 } }, { entry.match["m.signed"], entry.args })
    assert.same({ 1, "address-width" }, { #switch.warnings, switch.warnings[1].code })
  end)

  it("name entries by BMv2's handles, from one file to the next", function()
    local switch = with(
      "table_add routes to 1/16 => 1\ntable_add routes to 2/16 => 2\ntable_delete routes 0",
      [[table_add routes to 3/16 => 3
        table_modify routes to 1 => 7
        table_modify routes to 16777216 8
        counter_write hits 16777216 40 0
        meter_set_rates dk 1 1:2 3:4]]
    )
    assert.same(
      { "0", "7", "8" },
      { ports(switch, "01000001"), ports(switch, "01000002"), ports(switch, "01000003") }
    )
    local second, third = table.unpack(switch:table("routes"):entries())
    assert.equal(41, switch:counter("hits"):read(third.id).packets)
    assert.equal(4, switch:meter("dk"):rates(second.id).peak.burst)
    assert(
      helper.load(
        switch,
        "table_clear routes\ntable_add routes to 1/16 => 1\ntable_delete routes 0"
      )
    )
  end)

  it("find their handles again after a dump", function()
    local first = with [[
      table_add routes to 1/16 => 1
      table_add routes to 2/16 => 2
      table_add routes to 3/16 => 3
      table_add routes to 4/16 => 4
      table_delete routes 0
      mc_mgrp_create 1
      mc_set_lag_membership 4 10
      mc_node_create 7 1 | 4
      mc_node_associate 1 0]]
    assert(first:table("routes"):delete { match = { 4 } })
    local switch = helper.start()
    assert(switch:load(first:dump()))
    assert(helper.load(
      switch,
      [[
      table_modify routes to 1 7
      table_add routes to 5/16 => 5
      table_add routes to 6/16 => 6
      table_modify routes spread 16777219 1
      mc_node_create 8 3
      mc_node_associate 1 1
      mc_node_update 0 2 | 4]]
    ))
    assert.same(
      { "7", "3", "2 10 3" },
      { ports(switch, "01000002"), ports(switch, "01000003"), ports(switch, "01000006") }
    )
    local _, refusal = switch:load((first:dump():gsub('"nodes":%[0%]', '"nodes":[5]')))
    support.contains(refusal.message, "node 5 is missing")
  end)

  it("fill action profiles", function()
    local switch = with [[
      act_prof_create_member selector to 1
      act_prof_create_member selector to 2
      table_indirect_create_member hashed to 3
      act_prof_create_group selector
      act_prof_add_member_to_group selector 2 0
      act_prof_add_member_to_group selector 1 0
      act_prof_add_member_to_group selector 0 0
      act_prof_remove_member_from_group selector 1 0
      act_prof_modify_member selector to 1 => 5
      table_indirect_add_with_group hashed 1 => 0
      table_indirect_add hashed 2 => 0
      table_indirect_set_default hashed 1]]
    assert.same({ "1", "3" }, { ports(switch, "03010000"), ports(switch, "03010001") })
    assert.same({ "1", "5" }, { ports(switch, "03020001"), ports(switch, "03090000") })
    assert(helper.load(
      switch,
      [[
      table_indirect_delete hashed 0
      table_indirect_reset_default hashed
      act_prof_delete_group selector 0
      act_prof_delete_member selector 1]]
    ))
    assert.same(
      { "0", 2 },
      { ports(switch, "03010001"), #switch:action_profile("selector"):members() }
    )
  end)

  it("build multicast groups from nodes and LAGs, and clone sessions", function()
    local switch = with [[
      table_set_default routes spread 1
      mc_mgrp_create 1
      mc_node_create 7 2 1 | 4
      mc_node_create 8 3
      mc_node_associate 1 0
      mc_node_associate 1 1
      mc_set_lag_membership 4 10 11
      mirroring_add 1 20]]
    assert.equal("20 1 2 11 3", ports(switch, "01000000"))
    assert(helper.load(
      switch,
      [[
      mc_node_destroy 0
      mc_mgrp_create 2
      mc_node_create 9 5
      mc_node_associate 2 0
      mc_node_dissociate 1 1
      mc_node_associate 2 1
      mirroring_add_mc 1 2]]
    ))
    assert.same(
      { { port = 5, instance = 9 }, { port = 3, instance = 8 } },
      switch:multicast_group(2)
    )
    assert.equal("5 3", ports(switch, "01000000"))
    assert(helper.load(switch, "mc_mgrp_destroy 2\nmc_node_associate 1 1\nmirroring_delete 1"))
    assert.equal("3", ports(switch, "01000000"))
  end)

  it("write registers, meters, value sets and CRCs, and reset them", function()
    local switch = with [[
      register_write cells 1 -3
      meter_array_set_rates k 0.5:2 1e1:4
      pvs_add pairs 0x100000000000000002
      pvs_add pairs 0x100000000000000002
      pvs_add pairs 7
      pvs_remove pairs 7
      set_crc16_parameters calc 0x1021 0 0 false False
      mirroring_add 1 2]]
    assert.same(
      { -3, 10 },
      { switch:register("cells"):read(1), switch:meter("k"):rates(0).peak.rate }
    )
    assert.same({ { 1, 2 } }, switch:value_set("pairs"):members())
    assert.equal("0:05011021", arch.send(switch, 0, "05010000"))
    assert(helper.load(switch, "reset_state"))
    assert.same({ 0, 1 }, { switch:register("cells"):read(1), #switch:clone_session(1) })
  end)

  it("skip what does not apply, with one warning each", function()
    local switch = with "set_queue_rate 10 1\nset_queue_rate 10 2\n!exit 1\ntable_dump routes"
    assert.same(
      { 3, 3, "warning" },
      { #switch.warnings, switch.warnings[2].line, switch.warnings[2].severity }
    )
    support.contains(switch.warnings[1].message, "no queues")
    assert.equal("empty-file", with("\n").warnings[1].code)
  end)

  for text, message in pairs {
    ["table_add routes to 1/16 => 1\n▸table_add routes to 1/16 => 2"] = "already has an entry",
    ["mirroring_add 1 2\n▸table_ad routes"] = "did you mean `table_add`",
    ["table_add ▸rutes to 1/16 => 1"] = "did you mean `I.routes`",
    ["table_add routes ▸set 1/16 => 1"] = "has no action `set`",
    ["table_add routes to 1/16 1▸"] = "expected `=>`",
    ["table_add routes to ▸=> 1"] = "takes 1 key (h.data.c), not 0",
    ["table_add routes to 1/16 => 1 ▸2"] = "takes 1 argument (port), not 2",
    ["table_add routes to ▸10.0.0.256/16 => 1"] = "needs a number or an address",
    ["table_add routes to 1/16 => ▸65536"] = "does not fit the 9-bit `port`",
    ["▸table_add routes to 1&&&1 => 1"] = "cannot take a mask",
    ["table_add backwards to 1&&&1 => 1▸"] = "must end with a priority",
    ["table_add backwards to 1&&&1 => 1 ▸high"] = "a priority is a whole number",
    ["table_add acl to 0&&&0 ▸2->1 1 => 1 1"] = "is empty",
    ["table_add routes to 1/16 => 1\ntable_delete routes 0\n▸table_delete routes 0"] = "handle 0",
    ["table_indirect_create_group ▸routes"] = "has no action profile",
    ["act_prof_create_group selector\n▸table_indirect_add_with_group hashed 1 => 0"] = "0 is empty",
    ["▸mc_node_associate 1 0"] = "no multicast node 0",
    ["▸pvs_add pairs 0x1000000000000000000"] = "does not fit the 72 bits",
    ["set_crc32_parameters ▸calc 1 0 0 1 1"] = "a CRC of 16 bits",
    ["▸swap_configs"] = "cannot change its program",
  } do
    it("are refused: " .. message, function()
      helper.refuses(text, message)
    end)
  end
end)

describe("--entries", function()
  it("comes before each packet test, of `sim` and of a campaign", function()
    local test =
      "mc_node_create 0 3\nmc_node_associate 1 1\npacket 0 01000000\nexpect 2\nexpect 3\n"
    local folder <close> = support.folder {
      ["p.p4"] = helper.PROGRAM,
      ["p.stf"] = test,
      a = "table_set_default routes spread 1\nmc_mgrp_create 1\nset_queue_depth 1",
      b = "mc_node_create 0 2\nmc_node_associate 1 0",
    }
    local status, stdout, stderr =
      folder.sh "p4spectec sim --entries a --entries b p.p4 p.stf p.stf"
    assert.same({ 0, "p.stf: pass\np.stf: pass\n" }, { status, stdout })
    support.contains(stderr, "a:3:1: warning: `set_queue_depth` is skipped")
    assert.equal(0, (folder.sh "p4spectec test --entries a --entries b p.stf"))
    assert.equal(1, (folder.sh "p4spectec test --entries a p.stf"))
  end)
end)

describe("a match in Lua", function()
  it("may be written as in these files", function()
    local wide = helper.start():table "wide"
    assert(wide:add {
      match = { "10.0.0.0 &&& 255.0.0.0", "::/0", 1 },
      action = "set",
      args = { "0:0:0:0:0:9", 0 },
    })
    assert.same({ value = 0x0a000000, mask = 0xff000000 }, wide:entries()[1].match["m.ip"])
    assert.equal(9, wide:entries()[1].args.mac)
  end)
end)
