-- The three classes of externs whose cells the control plane reaches: registers, counters and
-- meters. An extern's Lua methods and the control plane use the same object.

local datum = require "p4spectec.arch.datum"
local failure = require "p4spectec.base.failure"
local misuse = require "p4spectec.base.misuse"
local number = require "p4spectec.base.number"
local values = require "p4spectec.arch.values"

local cells = {}

local function class(name)
  local methods = { __name = "p4spectec." .. name }
  methods.__index = methods
  return methods
end

---The cell "default" of a direct counter or meter is that of its table's default action.
---@return p4spectec.Number? index, p4spectec.SwitchFailure?
local function in_range(self, index)
  if index == "default" and not self.size then return index end
  local n = math.type(index) == "integer" and index
    or number.parse(index == true and 1 or index or index == false and 0)
    or misuse.raise("an index of `%s` must be an integer, not %s", self.name, misuse.shown(index))
  if not self.size or type(n) == "number" and n >= 0 and n < self.size then return n end
  local message = "index %s is out of range: `%s` has %d cells"
  return failure.refusal("range", message, tostring(n), self.name, self.size)
end

local function reset(self)
  self._device:clear(self._space)
  return true
end

-- Registers

---@class p4spectec.Register: p4spectec.Extern
---@field width? integer of a cell that is a number
local Register = class "register"

---@param index p4spectec.Number
---@return any? value, p4spectec.SwitchFailure?
function Register:read(index)
  local cell, refusal = in_range(self, index)
  if not cell then return nil, refusal end
  local data = self._device:read(self._space, cell)
  if data == nil then return values.to_lua(self._slot._blank) end
  return data
end

---A value that is too wide is refused from the control plane, and cut for an extern.
---@param index p4spectec.Number
---@param value any
---@return true?, p4spectec.SwitchFailure?
function Register:write(index, value)
  local cell, refusal = in_range(self, index)
  if not cell then return nil, refusal end
  local data, too_wide = datum.check(self._slot, value)
  if too_wide and not self._device.in_block then return nil, too_wide end
  if too_wide then data = values.natural(values.like(self._slot._blank, value)) end
  self._device:write(self._space, cell, data)
  return true
end

Register.reset = reset

---A value of a register's cell as text.
---@param register p4spectec.Register
---@return string
function cells.format(register, data)
  return type(data) == "table" and values.format(values.like(register._slot._blank, data))
    or tostring(data)
end

-- Counters

---@class p4spectec.Counter: p4spectec.Extern
local Counter = class "counter"

---@alias p4spectec.Count { packets: integer, bytes: integer }

---@param index p4spectec.Number for a direct counter, the id of an entry
---@return p4spectec.Count?, p4spectec.SwitchFailure?
function Counter:read(index)
  local cell, refusal = in_range(self, index)
  if not cell then return nil, refusal end
  return self._device:read(self._space, cell) or { packets = 0, bytes = 0 }
end

---@param index p4spectec.Number
---@param count p4spectec.Count a part that is left out becomes 0
---@return true?, p4spectec.SwitchFailure?
function Counter:write(index, count)
  misuse.expect_fields(count, { packets = true, bytes = true }, "a count")
  local cell, refusal = in_range(self, index)
  if not cell then return nil, refusal end
  self._device:write(self._space, cell, {
    packets = misuse.expect(count.packets or 0, "count", "`packets`"),
    bytes = misuse.expect(count.bytes or 0, "count", "`bytes`"),
  })
  return true
end

---Counts one packet.
---@param index p4spectec.Number
---@param bytes integer its length
---@return true?, p4spectec.SwitchFailure?
function Counter:count(index, bytes)
  -- Only a cell that is in range can have counted before.
  local device = self._device
  local store = math.type(index) == "integer"
    and device.machine:add(device.store, self._space, index, device.box, bytes, 1)
  if store then
    device.store = store
    return true
  end
  local count, refusal = self:read(index)
  if not count then return nil, refusal end
  local packets, total = count.packets + 1, count.bytes + bytes
  return self:write(index, { packets = packets & math.maxinteger, bytes = total & math.maxinteger })
end

Counter.reset = reset

-- Meters

---A two-rate three-colour marker (RFC 2698). A cell holds two token buckets; the cell ALL stands
---for those that were not set one by one. Values have no fractions, so these are kept as text.
---@class p4spectec.Meter: p4spectec.Extern
local Meter = class "meter"

---@alias p4spectec.Band { rate: number, burst: integer } the rate is in units for each microsecond
---@alias p4spectec.Rates { committed: p4spectec.Band, peak: p4spectec.Band }

local ALL = "all"

local function text_of(fraction)
  local short = ("%.14g"):format(fraction)
  return tonumber(short) == fraction and short or ("%.17g"):format(fraction)
end

local function full_bucket(band, what)
  misuse.expect_fields(band, { rate = true, burst = true }, what)
  local rate = misuse.expect(band.rate, "number", "a rate")
  if not (rate >= 0 and rate < math.huge) then misuse.raise("%s is not a rate", rate) end
  local burst = misuse.expect(band.burst, "count", "a burst")
  return { rate = text_of(rate), burst = burst, tokens = text_of(burst) }
end

---@param index p4spectec.Number? nil for every cell
---@param rates p4spectec.Rates
---@return true?, p4spectec.SwitchFailure?
function Meter:set_rates(index, rates)
  misuse.expect_fields(rates, { committed = true, peak = true }, "a meter's configuration")
  local buckets = {
    committed = full_bucket(rates.committed, "`committed`"),
    peak = full_bucket(rates.peak, "`peak`"),
    time = self._device.switch:now(),
  }
  if rates.peak.rate < rates.committed.rate then
    return failure.refusal("range", "the peak rate of `%s` is below its committed rate", self.name)
  end
  local cell, refusal = ALL, nil
  if index ~= nil then
    cell, refusal = in_range(self, index)
  end
  if not cell then return nil, refusal end
  if cell == ALL then reset(self) end
  self._device:write(self._space, cell, buckets)
  return true
end

local function buckets_of(self, cell)
  return self._device:read(self._space, cell) or self._device:read(self._space, ALL)
end

---@param index p4spectec.Number
---@return p4spectec.Rates|false|nil rates false if the cell has none
---@return p4spectec.SwitchFailure?
function Meter:rates(index)
  local cell, refusal = in_range(self, index)
  if not cell then return nil, refusal end
  local buckets = buckets_of(self, cell)
  if not buckets then return false end
  return {
    committed = { rate = tonumber(buckets.committed.rate), burst = buckets.committed.burst },
    peak = { rate = tonumber(buckets.peak.rate), burst = buckets.peak.burst },
  }
end

---Refills a bucket, and takes `cost` tokens if that is allowed and it has them.
local function take(bucket, elapsed, cost, allowed)
  local tokens = math.min(bucket.burst, tonumber(bucket.tokens) + elapsed * 1.0 * bucket.rate)
  local taken = allowed and tokens >= cost
  bucket.tokens = text_of(taken and tokens - cost or tokens)
  return taken
end

---@alias p4spectec.Color "green"|"yellow"|"red"

---Colours a packet. A cell without rates leaves the colour as it is.
---@param index p4spectec.Number
---@param cost integer 1, or the packet's length for a meter of bytes
---@param color? p4spectec.Color the packet's colour so far; green unless given
---@return p4spectec.Color?, p4spectec.SwitchFailure?
function Meter:execute(index, cost, color)
  local cell, refusal = in_range(self, index)
  if not cell then return nil, refusal end
  local buckets, now = buckets_of(self, cell), self._device.switch:now()
  if not buckets then return color or "green" end
  local below_peak = take(buckets.peak, now - buckets.time, cost, color ~= "red")
  local green = take(buckets.committed, now - buckets.time, cost, below_peak and color ~= "yellow")
  buckets.time = now
  self._device:write(self._space, cell, buckets)
  return green and "green" or below_peak and "yellow" or "red"
end

Meter.reset = reset

---Sets a meter's cell as a dump has it, with the tokens that are left.
---@return true?, p4spectec.SwitchFailure?
function cells.load_meter(meter, index, saved)
  local cell, refusal = ALL, nil
  if index ~= ALL then
    cell, refusal = in_range(meter, index)
  end
  if not cell then return nil, refusal end
  misuse.expect(saved, "table", "the `value` of a meter's cell")
  local buckets = { time = misuse.expect(saved.time, "count", "a meter's `time`") }
  for _, name in ipairs { "committed", "peak" } do
    local bucket = misuse.expect(saved[name], "table", name)
    buckets[name] = full_bucket({ rate = tonumber(bucket.rate), burst = bucket.burst }, name)
    buckets[name].tokens = text_of(misuse.expect(tonumber(bucket.tokens), "number", "`tokens`"))
  end
  meter._device:write(meter._space, cell, buckets)
  return true
end

cells.CLASSES = { register = Register, counter = Counter, meter = Meter }
for _, methods in pairs(cells.CLASSES) do
  misuse.require_colon(methods)
end

return cells
