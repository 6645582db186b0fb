local arch = require "tests.arch.helper"
local helper = require "tests.entries.helper"
local support = require "tests.support"

local with, ports = helper.with, helper.ports

describe("a runtime.json", function()
  it("adds entries of each match kind, and the larger priority wins", function()
    local switch = with [=[{ "table_entries": [
      { "table": "I.routes", "default_action": true,
        "action_name": "I.to", "action_params": { "port": 9 } },
      { "table": "I.routes", "match": { "h.data.c": [4608, 8] }, "priority": null,
        "action_name": "I.to", "action_params": { "port": [1] } },
      { "table": "acl", "priority": 1, "action_name": "to", "action_params": { "port": 1 } },
      { "table": "acl", "priority": 2, "action_name": "to", "action_params": { "port": 2 },
        "match": { "s.ingress_port": [0, 511], "h.data.b": [5, 6], "h.data.$valid$": 1 } },
      { "table": "backwards", "priority": 1, "action_name": "to", "action_params": { "port": 1 } },
      { "table": "backwards", "priority": 2, "action_name": "to", "action_params": { "port": 2 } }
    ] }]=]
    assert.same({ "1", "9" }, { ports(switch, "01001234"), ports(switch, "01000000") })
    assert.same({ "2", "1" }, { ports(switch, "02050000"), ports(switch, "02070000") })
    assert.same({ "2", {} }, { ports(switch, "04000000"), switch.warnings })
  end)

  it("keeps every digit, and reads addresses and negative numbers", function()
    local switch = with [=[{ "table_entries": [{
      "table": "wide", "priority": 1, "action_name": "\u0073et",
      "match": { "m.ip": ["10.0.0.0", -256], "m.ip6": ["::1", 128], "m.signed": -2 },
      "action_params": { "mac": "00:00:00:00:01:02", "big": 18446744073709551613 }
    }] }]=]
    local entry = switch:table("wide"):entries()[1]
    assert.same({ value = 0x0a000000, mask = 0xffffff00 }, entry.match["m.ip"])
    assert.same(
      { -2, { mac = 0x102, big = "0xfffffffffffffffd" } },
      { entry.match["m.signed"], entry.args }
    )
  end)

  it("makes multicast groups and clone sessions", function()
    local switch = with [=[{ "multicast_group_entries": [
        { "multicast_group_id": 1,
          "replicas": [{ "egress_port": 1, "instance": 4 }, { "egress_port": 2 }] }],
      "clone_session_entries": [
        { "clone_session_id": 1,
          "replicas": [{ "egress_port": 7, "instance": 1 }], "packet_length_bytes": 2 }],
      "table_entries": [
        { "table": "routes", "default_action": true,
          "action_name": "spread", "action_params": { "group": 1 } }]
    }]=]
    assert.equal("7:0102 1:01020304 2:01020304", arch.send(switch, 0, "01020304"))
    assert.equal(4, switch:multicast_group(1)[1].instance)
  end)

  it("warns of a member that is neither known nor a comment", function()
    local switch = with '{ "target": "bmv2", "_note": 1, "Comment": 2,\n "table_entry": [] }'
    assert.same({ 1, 2 }, { #switch.warnings, switch.warnings[1].line })
    support.contains(switch.warnings[1].message, "did you mean `table_entries`")
  end)

  it("warns of an address of another width", function()
    local switch = with [=[{ "table_entries": [{
      "table": "wide", "priority": 1, "action_name": "set",
      "match": { "m.ip6": ["10.0.0.1", 32], "m.signed": "0.0.0.1" },
      "action_params": { "mac": "10.0.0.2", "big": 0 }
    }] }]=]
    assert.same({ 3, "address-width" }, { #switch.warnings, switch.warnings[1].code })
  end)

  it("takes an empty array for an empty object", function()
    local switch = with [=[{ "table_entries": [
      { "table": "routes", "match": [], "action_name": "NoAction", "action_params": [] }] }]=]
    assert.equal("NoAction", switch:table("routes"):entries()[1].action)
  end)

  local function entry(members)
    return '{ "table_entries": [\n' .. members .. "] }"
  end
  local ROUTE = '{ "table": "routes", "action_name": "to", '
  local GOOD = ROUTE .. '"action_params": { "port": 1 } }'
  for text, message in pairs {
    [entry(GOOD .. ",\n▸" .. GOOD)] = "already has an entry",
    [entry(GOOD .. "▸,")] = "no comma at the end",
    ["▸// routes\n{}"] = "JSON has no comments",
    [entry "▸none"] = "expected a value",
    [entry(GOOD .. "▸" .. GOOD)] = "expected `,` or `]`",
    [entry "{ ▸table: 1 }"] = "in double quotes",
    [entry '{ "table": ▸"routes }'] = "not closed",
    [entry '{ "table": ▸10.0.0.1 }'] = "an address needs quotes",
    [entry '{ "table": ▸1 }'] = "`table` must be a string",
    [entry '▸{ "table": "routes" }'] = "needs the member `action_name`",
    [entry '▸{ "table": "acl", "action_name": "to" }'] = "needs a `priority`",
    [entry("▸" .. ROUTE .. '"match": {} }')] = "needs the argument `port`",
    [entry(ROUTE .. '"action_params": { ▸"prt": 1 } }')] = "did you mean `port`",
    [entry(ROUTE .. '"action_params": { "port": ▸512 } }')] = "does not fit",
    [entry(ROUTE .. '"action_params": { "port": ▸1.5 } }')] = "needs an integer",
    [entry(ROUTE .. '"match": { "c": ▸[1, 2, 3] } }')] = "needs one value",
    [entry '{ "table": "acl", "action_name": "to", "match": { "b": ▸[2, 1] } }'] = "is empty",
    ['▸{ "hosts": {} }'] = "is no runtime.json",
    ["{} ▸{}"] = "expected the end of the file",
    [("["):rep(100) .. "▸" .. ("["):rep(9999)] = "nested too deeply",
  } do
    it("is refused: " .. message, function()
      helper.refuses(text, message)
    end)
  end
end)
