-- Reads captures. The packets that one gives can be written, and are read back the same.

local helper = require "tests.pcap.helper"
local judge = require "tests.fuzz.judge"
local pcap = require "p4spectec.pcap"

local target = { seeds = {}, words = {} }

for _, order in ipairs { "<", ">" } do
  table.insert(target.seeds, helper.pcap(order, 0xa1b23c4d, { { 1, 2, "abc" }, { 3, 4, "" } }))
  table.insert(target.seeds, helper.every_block(order))
end

local NUMBERS =
  { 0, 1, 2, 3, 6, 9, 12, 14, 16, 0x7f, 0xbf, 0xffff, 0x0a0d0d0a, 1 << 31, 0xffffffff }

---Overwrites a few bytes in place, mostly; to move them seldom leaves a capture.
function target.mutate(bytes, corpus)
  for _ = 1, math.random(3) do
    local at, choice = math.random(#bytes + 1), math.random(10)
    local number = (math.random(2) == 1 and "<I4" or ">I4"):pack(NUMBERS[math.random(#NUMBERS)])
    local new = choice <= 5 and number or string.char(math.random(0, 255))
    if choice <= 4 then at = at - (at - 1) % 4 end
    bytes = choice == 10
        and bytes:sub(1, at) .. corpus[math.random(#corpus)]:sub(1, math.random(0, 200))
      or bytes:sub(1, at - 1) .. new .. bytes:sub(at + #new)
  end
  return bytes
end

function target.try(path)
  local packets, problem, warning = helper.read(path)
  local writer = assert(pcap.create(path .. ".copy", { nanoseconds = true }))
  for _, packet in ipairs(packets) do
    assert(writer:write(packet))
  end
  assert(writer:close())
  local copies = helper.read(path .. ".copy")
  assert(#copies == #packets, "packets were lost")
  for index, copy in ipairs(copies) do
    for _, field in ipairs { "bytes", "time", "length" } do
      assert(copy[field] == packets[index][field], "a copy has another " .. field)
    end
  end
  return judge.message(problem or warning or "read")
end

return target
