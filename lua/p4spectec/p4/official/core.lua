-- The externs of core.p4, which the official rules leave to the host. The rules still turn bits
-- into values and values into bits.

local Keeper = require "p4spectec.arch.keeper"
local handles = require "p4spectec.base.handles"
local number = require "p4spectec.base.number"
local packet = require "p4spectec.arch.packet"
local rules = require "p4spectec.p4.official.rules"
local values = require "p4spectec.arch.values"

-- Each takes the site of the call, and a method also the state of the host, which it may change.
local core = { functions = {}, packet_in = {}, packet_out = {} }

function core.functions.verify(site)
  if not values.natural(site.arguments[1]) then site:reject(values.natural(site.arguments[2])) end
end

---Typing has seen to it that it holds.
function core.functions.static_assert(site)
  site.returned = site.arguments[1]
end

-- The rules turn no more bits than this into a list at once.
local MOST_BITS = 2048

local function type_argument(site)
  return site.context.LOCAL.TYPE[1][1][2]
end

local function size_of(site, bound)
  local spec = site.machine.instance.spec
  return spec:call(("sizeof_%sSizeInBits'"):format(bound), type_argument(site))
    or rules.cannot("tell the size of what `%s` reads here", site.name)
end

---Rejects the packet unless it has that many more bits.
local function has_bits(site, state, count)
  if state.cursor + count <= 8 * #state.input then return true end
  site:reject "PacketTooShort"
end

---The same for a size that the program has computed.
local function is_whole(site, count)
  if count % 8 == 0 or not site.machine.host.whole_bytes then return true end
  site:reject "ParserInvalidArgument"
end

local function bits_at(spec, input, cursor, count)
  local lists = {}
  for first = cursor, cursor + count - 1, MOST_BITS do
    local stop = math.min(first + MOST_BITS, cursor + count)
    local bytes = input:sub(first // 8 + 1, (stop + 7) // 8)
    if stop % 8 ~= 0 then bytes = packet.join("\0", -stop % 8, bytes, 8 * #bytes):sub(1, #bytes) end
    lists[#lists + 1] =
      handles.call(spec, "int_to_bits_unsigned", stop - first, number.from_bytes(bytes))
  end
  return #lists == 1 and lists[1] or handles.call(spec, "concat_<bool>", lists)
end

local function filled(site, state, blank, count, varbit_size)
  local spec = site.machine.instance.spec
  local bits = bits_at(spec, state.input, state.cursor, count)
  return spec:call("write_value_from_bits", blank, varbit_size, bits)
    or rules.cannot("read a `%s` from a packet", values.type_name(blank))
end

function core.packet_in.extract(site, state)
  local varbit_size = site.arguments[2] and values.natural(site.arguments[2])
  local count = size_of(site, "min") + (varbit_size or 0)
  if not (is_whole(site, varbit_size or 0) and has_bits(site, state, count)) then return end
  if varbit_size and count > size_of(site, "max") then return site:reject "HeaderTooShort" end
  local value = filled(site, state, site.arguments[1], count, varbit_size or 0)
  if state.events then
    local type = values.type_name(value)
    Keeper.record(state, { kind = "extract", type = type, value = value, offset = state.cursor })
  end
  site:set(1, value)
  state.cursor = state.cursor + count
end

function core.packet_in.lookahead(site, state)
  local count = size_of(site, "min")
  if not has_bits(site, state, count) then return end
  site.returned =
    filled(site, state, rules.blank(site.machine.instance.spec, type_argument(site)), count, 0)
end

function core.packet_in.advance(site, state)
  local count = values.natural(site.arguments[1])
  if is_whole(site, count) and has_bits(site, state, count) then
    state.cursor = state.cursor + count
  end
end

function core.packet_in.length(site, state)
  site.returned = site.machine.instance.spec:value("value", { "_ W _", 32, #state.input })
end

function core.packet_out.emit(site, state)
  local spec, value = site.machine.instance.spec, site.arguments[1]
  local bits = spec:call("write_bits_from_value", value)
    or rules.cannot("write a `%s` to a packet", values.type_name(value))
  if #bits == 0 then return end
  if state.events then
    Keeper.record(state, { kind = "emit", value = value, offset = state.size })
  end
  local n = handles.number(handles.call(spec, "bits_to_int_unsigned", bits))
  state.output, state.size = Keeper.append(state.output, state.size, n, #bits)
end

return core
