local helper = require "tests.pcap.helper"
local pcap = require "p4spectec.pcap"
local support = require "tests.support"

local MICRO, NANO, SECOND = 0xa1b2c3d4, 0xa1b23c4d, 1000000000

local function read(bytes)
  local folder <close> = support.folder()
  return helper.read(folder.write("a.pcap", bytes))
end

local function packet(time, bytes, length, link_type)
  return { time = time, bytes = bytes, length = length or #bytes, link_type = link_type or 1 }
end

describe("reading a capture", function()
  for _, order in ipairs { "<", ">" } do
    it("takes pcap in the byte order " .. order, function()
      local records = { { 0xffffffff, 7, "abc", length = 60 }, { 2, 0, "" } }
      local expected = { packet(0xffffffff * SECOND + 7000, "abc", 60), packet(2 * SECOND, "") }
      assert.same({ expected }, { read(helper.pcap(order, MICRO, records)) })
      assert.same(
        { packet(5, "x", 1, 113) },
        read(helper.pcap(order, NANO, { { 0, 5, "x" } }, 113))
      )
    end)

    it("takes pcapng in the byte order " .. order, function()
      local later = 101 * SECOND + SECOND // 2
      local expected = {
        packet(((1 << 32) + 5) * 1000, "abc"),
        packet(later, "de", 60, 101),
        packet(later, "fgh", 9),
        packet(8000, "i"),
      }
      assert.same({ expected }, { read(helper.every_block(order)) })
    end)
  end

  it("starts each section afresh", function()
    assert.equal(8, #read(helper.every_block "<" .. helper.every_block ">"))
    local _, problem =
      read(helper.every_block "<" .. helper.section ">" .. helper.block(">", 3, "I4", 0))
    support.contains(problem, "interface 0 is not described")
  end)

  it("counts ticks finer than nanoseconds without a sign", function()
    local ticks = 1700000000 * 10000000000 + 15
    local bytes = helper.section "<"
      .. helper.block("<", 1, "I2 xx I4 I2 I2 B", 1, 0, 9, 1, 10)
      .. helper.block("<", 6, "I4 I4 I4 I4 I4", 0, ticks >> 32, ticks & 0xffffffff, 0, 0)
    assert.equal(1700000000 * SECOND + 1, read(bytes)[1].time)
  end)

  it("gives the whole packets of a file that is cut off anywhere", function()
    local whole = helper.pcap("<", MICRO, { { 1, 0, "abc" }, { 2, 0, "de" } })
    for size = 0, #whole - 1 do
      local packets, problem, warning = read(whole:sub(1, size))
      assert.same({ size >= 43 and 1 or 0 }, { #packets, problem })
      assert.equal(size ~= 24 and size ~= 43, warning ~= nil)
    end
    local packets, _, warning = read(helper.every_block("<"):sub(1, -2))
    assert.same({ 3, "the capture is cut off after packet 3" }, { #packets, warning })
  end)

  local interface = helper.section "<" .. helper.block("<", 1, "I2 xx I4", 1, 0)
  for message, bytes in pairs {
    ["neither pcap nor pcapng"] = "packet 0 00\n",
    ["gzip -d"] = "\x1f\x8b\8\0",
    ["said to have 4294967295 bytes"] = helper.pcap("<", MICRO, {}) .. ("\xff"):rep(16),
    ["a block is said to have 0 bytes"] = interface .. ("\0"):rep(12),
    ["two sizes"] = interface:sub(1, -2) .. "\1",
    ["too short"] = interface .. helper.block("<", 6, "I4", 0),
    ["longer than its block"] = interface .. helper.block("<", 3, "I4", 9),
    ["1970 to 2106"] = interface .. helper.block("<", 6, "I4 I4 I4 I4 I4", 0, 1 << 31, 0, 0, 0),
  } do
    it("says: " .. message, function()
      support.contains(select(2, read(bytes)), message)
    end)
  end

  it("raises the damage from `packets`", function()
    local folder <close> = support.folder()
    local reader <close> = assert(pcap.open(folder.write("a", interface .. ("\0"):rep(12))))
    support.raises("a: error: the capture is damaged", reader:packets())
    support.contains(select(2, pcap.open(folder.path)), "cannot read")
  end)
end)

describe("writing a capture", function()
  it("gives pcap, in either resolution", function()
    local folder <close> = support.folder()
    for magic, ticks in pairs { [MICRO] = 5, [NANO] = 5678 } do
      local writer = assert(pcap.create(folder.path .. "/a", { nanoseconds = magic == NANO }))
      assert(writer:write { bytes = "abc", time = 2 * SECOND + 5678, length = 9 })
      assert(writer:close())
      local expected = helper.pcap("<", magic, { { 2, ticks, "abc", length = 9 } })
      assert.equal(expected:gsub("\xff\xff\0\0", "\0\0\4\0"), folder.read "a")
      support.raises("closed", writer.write, writer, { bytes = "" })
    end
  end)

  it("tells of a full disk", function()
    local writer = assert(pcap.create "/dev/full")
    support.contains(select(2, writer:close()), "cannot write /dev/full")
  end)
end)
