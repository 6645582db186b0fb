-- A packet's story: the events that the rules and the architecture have recorded, as plain data
-- with P4 lines and a sentence each.

local match = require "p4spectec.arch.match"
local number = require "p4spectec.base.number"
local tables = require "p4spectec.arch.tables"
local values = require "p4spectec.arch.values"

local trace = {}

---@class p4spectec.Event
---@field kind string
---@field text string
---@field file? string
---@field line? integer
---@field column? integer

---@param bytes string
---@return string digits in groups of four bytes
local function hex(bytes)
  local digits = number.hex_of_bytes(bytes):gsub("........", "%0 "):gsub(" $", "")
  return digits == "" and "(no bytes)" or digits
end

local function show(value)
  local natural = values.natural(value)
  if type(natural) ~= "userdata" then
    return values.width(value) and match.format(natural) or natural
  end
  local members, fields = values.members(value)
  local parts = {}
  for index, member in ipairs(members) do
    parts[index] = (fields and fields[index] .. " = " or "") .. tostring(show(member))
  end
  return "{ " .. table.concat(parts, ", ") .. " }"
end

---Adds an event for each valid header in what one call emits, and gives the offset after the last.
local function add_emitted(event, value, target, offset, list)
  local kind = values.kind(value)
  local members, names = values.members(value)
  if kind ~= "header" and values.is(values.natural(value)) then
    for i, member in ipairs(members) do
      local step = names and "." .. names[i] or ("[%d]"):format(i - 1)
      offset = add_emitted(event, member, target and target .. step, offset, list)
    end
    return offset
  end
  if kind == "header" and not values.valid(value) then return offset end
  list[#list + 1] = {
    kind = "emit",
    target = target,
    type = kind == "header" and values.type_name(value) or kind,
    value = value,
    offset = offset,
    position = event.position,
  }
  return offset + values.size(value)
end

---The events of a recording as the binding gives them, but with one `emit` for each header, and
---with each `extern` holding its `answer`. Calls nest if an extern runs an abstract method.
---@param machine p4spectec.Machine
---@param recording userdata
---@return table[]
function trace.recorded(machine, recording)
  local list, unanswered = {}, {}
  for _, event in ipairs(machine:events(recording)) do
    if event.kind == "emit" then
      add_emitted(event, event.value, event.target, event.offset, list)
    elseif event.kind == "answer" then
      local call = table.remove(unanswered) or {}
      call.answer = event
    else
      list[#list + 1] = event
      unanswered[#unanswered + 1] = event.kind == "extern" and event or nil
    end
  end
  return list
end

local function table_named(device, name)
  for _, face in ipairs(tables.all(device)) do
    if face._object.name == name then return face end
  end
end

local function describe_entry(face, entry)
  local matches = {}
  for position, key in ipairs(face.keys) do
    matches[position] = match.format(entry.match[key.name])
  end
  local priority = entry.priority and ", priority " .. entry.priority or ""
  return ("hit entry %s (%s%s)"):format(entry.id, table.concat(matches, ", "), priority)
end

-- Each gives the public fields of one kind of event, and its sentence.
local TELL = {}

function TELL.input(raw)
  return raw, ("in on port %d: %s"):format(raw.port, hex(raw.bytes))
end

function TELL.output(raw)
  return raw, ("out on port %d: %s"):format(raw.port, hex(raw.bytes))
end

function TELL.drop(raw)
  return raw, "dropped" .. (raw.reason and ": " .. tostring(raw.reason) or "")
end

function TELL.note(raw)
  return raw, raw.text
end

function TELL.message(raw)
  local message = raw.message
  return raw, message.kind .. (message.text and ": " .. tostring(message.text) or "")
end

function TELL.block(raw)
  return { name = raw.name }, raw.name
end

function TELL.reject(raw)
  return { error = raw.error }, "reject with " .. raw.error
end

function TELL.extract(raw)
  local event = { target = raw.target, offset = raw.offset, value = values.to_lua(raw.value) }
  return event, ("extract %s = %s"):format(raw.target or raw.type, show(raw.value))
end

function TELL.emit(raw)
  local event = { target = raw.target, type = raw.type, offset = raw.offset }
  event.value = values.to_lua(raw.value)
  return event, ("emit %s = %s"):format(raw.target or raw.type, show(raw.value))
end

function TELL.table(raw, device)
  local face, keys, parts = table_named(device, raw.name), {}, {}
  for position, key in ipairs(face.keys) do
    local value = raw.keys[position]
    keys[key.name] = value and values.to_lua(value)
    parts[#parts + 1] = value and ("%s = %s"):format(key.name, show(value))
  end
  local entry = raw.entry and tables.public_entry(face, raw.entry)
  local text = ("table %s(%s): %s"):format(
    raw.name,
    table.concat(parts, ", "),
    entry and describe_entry(face, entry) or "miss"
  )
  return { name = raw.name, keys = keys, entry = entry }, text
end

function TELL.member(raw)
  local member = raw.member and "member " .. raw.member or "no member"
  return raw,
    ("%s of %s%s"):format(member, raw.group and "group " .. raw.group .. " of " or "", raw.name)
end

function TELL.action(raw)
  local args, parts = {}, {}
  for position, argument in ipairs(raw.arguments) do
    args[argument.name] = values.to_lua(argument.value)
    parts[position] = ("%s = %s"):format(argument.name, show(argument.value))
  end
  return { name = raw.name, args = args },
    ("action %s(%s)"):format(raw.name, table.concat(parts, ", "))
end

-- A struct that takes more characters than this is not spelt out among the arguments of an extern.
local LONGEST_ARGUMENT = 80

---Adds "path = value" for each part that differs.
local function add_changes(path, before, after, parts)
  if before == after then return end
  if values.kind(after) ~= "struct" then
    return table.insert(parts, ("%s = %s"):format(path, show(after)))
  end
  local members, names = values.members(after)
  for index, old in ipairs((values.members(before))) do
    add_changes(path .. "." .. names[index], old, members[index], parts)
  end
end

function TELL.extern(raw)
  local event, answer = { name = raw.name, args = {}, written = {} }, raw.answer
  if not answer then return event, "extern " .. raw.name end
  local given, gave = {}, {}
  if answer.result then
    event.result, gave[1] = values.to_lua(answer.result), tostring(show(answer.result))
  end
  for position, argument in ipairs(answer.before) do
    local name, before, after = argument.name, argument.value, answer.after[position].value
    -- An object, such as the packet, has no value to show.
    local text = tostring(show(before) == nil and "..." or show(before))
    local is_long = #text > LONGEST_ARGUMENT and text:find "^{"
    given[position] = ("%s = %s"):format(name, is_long and "{ ... }" or text)
    event.args[name] = values.to_lua(before)
    if before ~= after then event.written[name] = values.to_lua(after) end
    add_changes(name, before, after, gave)
  end
  local text = ("extern %s(%s)"):format(raw.name, table.concat(given, ", "))
  return event, gave[1] and text .. " -> " .. table.concat(gave, ", ") or text
end

local function tell_name(raw)
  return { name = raw.name }, raw.name and raw.kind .. " " .. raw.name or raw.kind
end

---@param device p4spectec.Device just after a traced packet
---@return p4spectec.Event[]
function trace.events(device)
  local events = {}
  for index, raw in ipairs(trace.recorded(device.machine, device.traced)) do
    local event, text = (TELL[raw.kind] or tell_name)(raw, device)
    event.kind, event.text = raw.kind, text
    local place = device.program:place(raw.position)
    if place then
      event.file, event.line, event.column = place.file, place.line, place.column
    end
    events[index] = event
  end
  return events
end

local INDENTS = { input = "", block = "  ", output = "  ", drop = "  ", note = "  " }

---@param events p4spectec.Event[]
---@return string lines each with its newline
function trace.format(events)
  local lines = {}
  for index, event in ipairs(events) do
    local place = event.line and ("  [%s:%d]"):format(event.file:match "[^/]*$", event.line) or ""
    lines[index] = (INDENTS[event.kind] or "    ") .. event.text .. place .. "\n"
  end
  return table.concat(lines)
end

---The headers that make up an output: those of the last deparser before it, or else, for a packet
---that leaves as it came, those of the last parser.
local function headers_of_output(events, ordinal)
  local headers, new_block = {}, true
  for _, event in ipairs(events) do
    if event.kind == "block" then new_block = true end
    if event.kind == "emit" or event.kind == "extract" then
      local previous = headers[#headers]
      if previous and (previous.kind ~= event.kind or new_block and event.offset == 0) then
        headers = {}
      end
      headers[#headers + 1], new_block = event, false
    elseif event.kind == "output" then
      ordinal = ordinal - 1
      if ordinal == 0 then return headers, event.bytes end
    end
  end
  return {}
end

local function fields_between(value, path, offset, first, last, found)
  local size = values.size(value)
  if offset > last or offset + size <= first then return end
  if type(values.natural(value)) ~= "userdata" then return table.insert(found, path) end
  local members, fields = values.members(value)
  for index, member in ipairs(members) do
    local step = fields and "." .. fields[index] or ("[%d]"):format(index - 1)
    fields_between(member, path .. step, offset, first, last, found)
    offset = offset + values.size(member)
  end
end

---Whether the packet has the header's whole bytes at the header's place.
local function is_present(device, header, bytes)
  local expected, size = values.bytes(device.machine, header.value)
  local start, count = header.offset // 8, math.min(size // 8, #bytes - header.offset // 8)
  return header.offset % 8 ~= 0 or bytes:sub(start + 1, start + count) == expected:sub(1, count)
end

---Names the header fields in which some bits of an output lie.
---@param device p4spectec.Device just after a traced packet
---@param ordinal integer which of the packet's outputs
---@param first integer a bit's offset, from 0
---@param last integer
---@return string[] fields none for the payload
function trace.fields_at(device, ordinal, first, last)
  local found = {}
  local headers, bytes = headers_of_output(trace.recorded(device.machine, device.traced), ordinal)
  for _, header in ipairs(headers) do
    if not is_present(device, header, bytes) then break end
    local path = header.target or header.type
    fields_between(header.value, path, header.offset, first, last, found)
  end
  return found
end

return trace
