-- Cells, packets and the trace, for a mechanization that leaves them to the host. Its rules need
-- only carry one opaque value from each extern call to the next, which makes all this a value too.
--
-- A machine takes these methods as its own, and adds two: `state(store)` gives a copy of that
-- value, and `with_state(store, state)` puts one back.

local handles = require "p4spectec.base.handles"
local number = require "p4spectec.base.number"
local packet = require "p4spectec.arch.packet"

---@class p4spectec.HostState
---@field spaces userdata a map of maps; a cell holds its data in an array, empty once it is erased
---@field stamp integer
---@field input string
---@field cursor integer how many of its bits are consumed
---@field output string
---@field size integer of the output, in bits
---@field events? integer how many there are in the space TRACE, while they are recorded

local TRACE = "trace"

---@type p4spectec.Keeper
local Keeper = {}

---@param spaces userdata an empty map from texts to maps between opaque values
---@return p4spectec.HostState
function Keeper.first_state(spaces)
  return { spaces = spaces, stamp = 0, input = "", cursor = 0, output = "", size = 0 }
end

-- Cells

local function put(state, space, key, data)
  local cells = state.spaces:get(space) or state.spaces:put(space, {}):get(space)
  state.spaces = state.spaces:put(space, cells:put(key, { data }))
end

function Keeper:read(store, space, key)
  local cells = self:state(store).spaces:get(space)
  local cell = cells and cells:get(key)
  return cell and cell:unwrap()[1]
end

function Keeper:write(store, space, key, data)
  local state = self:state(store)
  put(state, space, key, data)
  return self:with_state(store, state)
end

function Keeper:clear(store, space)
  local state = self:state(store)
  state.spaces = state.spaces:put(space, {})
  return self:with_state(store, state)
end

function Keeper:cells(store, space)
  return handles.cells(self:state(store).spaces:get(space))
end

function Keeper:spaces(store)
  return handles.map(self:state(store).spaces[1], function(space)
    return space[1]
  end)
end

---The kit then reads and writes.
function Keeper.add() end

function Keeper:restamp(store, stamp)
  local state = self:state(store)
  local old = state.stamp
  state.stamp = stamp
  return self:with_state(store, state), old
end

-- Packets

function Keeper:receive(store, bytes)
  local state = self:state(store)
  state.input, state.cursor, state.output, state.size = bytes, 0, "", 0
  return self:with_state(store, state)
end

function Keeper:clear_output(store)
  local state = self:state(store)
  state.output, state.size = "", 0
  return self:with_state(store, state)
end

---Some bits, followed by the low `width` bits of a number.
---@return string bytes, integer size
function Keeper.append(bytes, size, n, width)
  return packet.join(bytes, size, packet.skip(number.to_bytes(n, width), -width % 8))
end

function Keeper:consumed(store)
  return self:state(store).cursor
end

function Keeper:emitted(store)
  local state = self:state(store)
  return state.output, state.size
end

---The host sees only the values of arguments, and not the headers that they come from.
function Keeper.valid_parts(_, site, position)
  return site:argument(position)
end

-- The trace

function Keeper:trace(store, on)
  local state = self:state(store)
  state.events, state.spaces = on and 0 or nil, state.spaces:put(TRACE, {})
  return self:with_state(store, state)
end

function Keeper:carry_trace(from, to)
  local source, state = self:state(from), self:state(to)
  state.events, state.spaces = source.events, state.spaces:put(TRACE, source.spaces:get(TRACE))
  return self:with_state(to, state)
end

---@param state p4spectec.HostState whose trace is recording
---@param event table
function Keeper.record(state, event)
  state.events = state.events + 1
  put(state, TRACE, state.events, event)
end

function Keeper:note(store, event)
  local state = self:state(store)
  if not state.events then return store end
  Keeper.record(state, event)
  return self:with_state(store, state)
end

function Keeper:recording(store)
  return self:state(store).spaces:get(TRACE)
end

function Keeper.events(_, recording)
  return handles.cells(recording)
end

return Keeper
