-- Pairs the outputs of each port with its expectations, in order. Either may come first, so a port
-- holds whichever is waiting for the other.

local arch = require "p4spectec.arch"
local number = require "p4spectec.base.number"

---@class p4spectec.StfOutput: p4spectec.Output
---@field cause p4spectec.StfCommand the `packet` command that led to it
---@field before table the switch's snapshot from just before that command
---@field ordinal integer its place among that command's outputs

---@class p4spectec.StfLedger
local Ledger = {}
Ledger.__index = Ledger

---@param on_mismatch fun(expectation: table, output: p4spectec.StfOutput, digit: integer)
---@return p4spectec.StfLedger
function Ledger.new(on_mismatch)
  return setmetatable({ ports = {}, on_mismatch = on_mismatch }, Ledger)
end

---An output as hex digits. No real packet ends inside a byte; if one does, it is written as
---P4Testgen does, with zeros in front up to a whole digit.
---@param output p4spectec.Output
---@return string
function Ledger.digits_of(output)
  local size = output.bits
  if not size then return number.hex_of_bytes(output.bytes) end
  local aligned = size % 4 == 0 and output.bytes or arch.join("\0", -size % 4, output.bytes, size)
  return number.hex_of_bytes(aligned):sub(1, (size + 3) // 4)
end

---The position of the first hex digit at which a packet departs from an expectation.
---@param expectation p4spectec.StfCommand
---@param digits string
---@return integer?
local function first_difference(expectation, digits)
  local wanted = expectation.digits
  if wanted == digits then return nil end
  for start, run in wanted:gmatch "()([^*]+)" do
    if digits:sub(start, start + #run - 1) ~= run then
      for position = start, math.min(#digits, start + #run - 1) do
        if digits:byte(position) ~= wanted:byte(position) then return position end
      end
    end
  end
  if #digits < #wanted or expectation.whole and #digits > #wanted then
    return math.min(#digits, #wanted) + 1
  end
end

local function account_of(self, port)
  self.ports[port] = self.ports[port] or { expectations = arch.queue(), outputs = arch.queue() }
  return self.ports[port]
end

local function compare(self, expectation, output)
  local digit = first_difference(expectation, Ledger.digits_of(output))
  if digit then self.on_mismatch(expectation, output, digit) end
end

---Notes that the test names a port, which makes that port's outputs count.
---@param port integer
function Ledger:observe(port)
  account_of(self, port).observed = true
end

---@param expectation p4spectec.StfCommand
function Ledger:expect(expectation)
  local account = account_of(self, expectation.port)
  account.observed = true
  local output = account.outputs:pop()
  if output then return compare(self, expectation, output) end
  account.expectations:push(expectation)
end

---@param output p4spectec.StfOutput
function Ledger:receive(output)
  local account = account_of(self, output.port)
  local expectation = account.expectations:pop()
  if expectation then return compare(self, expectation, output) end
  account.outputs:push(output)
end

local function drain(queue)
  local items = {}
  for item in queue.pop, queue do
    items[#items + 1] = item
  end
  return items
end

---What found no partner, for each port in ascending order.
---@return { port: integer, observed: boolean?, missing: table[], surplus: p4spectec.StfOutput[] }[]
function Ledger:close()
  local balances = {}
  for port, account in pairs(self.ports) do
    local missing, surplus = drain(account.expectations), drain(account.outputs)
    balances[#balances + 1] =
      { port = port, observed = account.observed, missing = missing, surplus = surplus }
  end
  table.sort(balances, function(a, b)
    return a.port < b.port
  end)
  return balances
end

return Ledger
