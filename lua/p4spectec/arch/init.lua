-- The kit for writing architectures and externs; docs/architectures.md is its manual.

local copy = require "p4spectec.base.copy"
local hash = require "p4spectec.arch.hash"
local misuse = require "p4spectec.base.misuse"
local packet = require "p4spectec.arch.packet"
local spares = require "p4spectec.arch.spares"
local values = require "p4spectec.arch.values"
local variable = require "p4spectec.arch.variable"

local arch = {}

---@alias p4spectec.Implementation fun(call: p4spectec.ExternCall, ...): any
---@alias p4spectec.Methods table<string, p4spectec.Implementation>
---@alias p4spectec.Externs table<string, p4spectec.Implementation|p4spectec.Methods>

---@class p4spectec.Architecture
---@field package string|string[] the type of `main`, or those that it may have
---@field process fun(switch: p4spectec.Switch, port: integer, bytes: string)
---@field externs? p4spectec.Externs
---@field inherits? string a bundled architecture whose externs it also has
---@field start? fun(switch: p4spectec.Switch) sets up a fresh switch
---@field applied? fun(switch: p4spectec.Switch, table: p4spectec.Table, keys: any[], id: integer?)
---@field expired? fun(switch: p4spectec.Switch, table: p4spectec.Table, entry: table)
---@field custom_crcs? { widths: table<string, integer>, calls: table<string, integer>? }
---@field ignore_table_size? boolean
---@field reuse_variables? boolean whether its code keeps no variable or output for later packets
---@field whole_bytes? boolean whether `advance` and a varbit `extract` need whole bytes
---@field invalidate_member_only? boolean whether `setInvalid` spares a union's other members
---@field unspecified? fun(kind: string, width: integer?): any an uninitialised scalar's value
---@field stf? "bmv2"|"ebpf" which of p4c's runners the STF files are written for

local FIELD_TYPES = {
  package = true,
  process = "function",
  externs = "table",
  inherits = "string",
  start = "function",
  applied = "function",
  expired = "function",
  custom_crcs = "table",
  ignore_table_size = "boolean",
  reuse_variables = "boolean",
  whole_bytes = "boolean",
  invalidate_member_only = "boolean",
  unspecified = "function",
  stf = "string",
}

---Checks an architecture's definition.
---@param definition p4spectec.Architecture
---@return p4spectec.Architecture
function arch.define(definition)
  misuse.expect_fields(definition, FIELD_TYPES, "an architecture")
  local package = definition.package
  misuse.expect(
    package,
    type(package) == "table" and "strings" or "string",
    "an architecture's `package`"
  )
  misuse.expect_fields(
    definition.custom_crcs or {},
    { widths = "table", calls = "table" },
    "`custom_crcs`"
  )
  misuse.expect(definition.process, "function", "an architecture's `process`")
  if definition.stf and definition.stf ~= "bmv2" and definition.stf ~= "ebpf" then
    misuse.raise 'an architecture\'s `stf` must be "bmv2" or "ebpf"'
  end
  if not definition.reuse_variables then return definition end
  -- The promise stays with the functions, and does not pass to an architecture made from this one.
  spares.allow(definition)
  return copy(definition, { reuse_variables = false })
end

-- Packets

arch.packet_in, arch.packet_out, arch.join = packet.input, packet.output, packet.join

---The indices of its first and its last item come before the items, so that it is one array.
---@class p4spectec.Queue
local Queue = {}
Queue.__index = Queue

local FIRST, LAST = 1, 2

---A first-in first-out queue.
---@return p4spectec.Queue
function arch.queue()
  return setmetatable({ LAST + 1, LAST, nil }, Queue) -- with room for the usual one item
end

---@param item any not nil
function Queue:push(item)
  local last = self[LAST] + 1
  self[last], self[LAST] = item, last
end

---@return any? item nil if the queue is empty
function Queue:pop()
  local first = self[FIRST]
  if first > self[LAST] then return nil end
  local item = self[first]
  self[first], self[FIRST] = nil, first + 1
  return item
end

-- Values

---An independent variable with the same value, made in constant time.
---@param original p4spectec.Variable
---@return p4spectec.Variable
function arch.copy(original)
  return variable.new(variable.expect(original))
end

---Sets a variable, or those of its members that `data` names.
---@param target p4spectec.Variable
---@param data any
function arch.assign(target, data)
  variable.assign(variable.expect(target), data)
end

---A variable's value as nested Lua tables.
arch.plain = variable.plain

---A variable's kind: "struct", "header", "union", "stack", "tuple", "bit" and so on.
---@param x p4spectec.Variable
---@return string
function arch.kind(x)
  return values.kind(variable.load(variable.expect(x)))
end

arch.hash = hash

---An extern that does nothing, and so need not be called.
---@type p4spectec.Implementation
function arch.nothing() end

-- Externs that the control plane reaches

---@class p4spectec.ClassOptions
---@field size? string the constructor's parameter that gives the number of cells
---@field initial? string for a register, the parameter that gives a cell's first value

local function class_marker(class)
  ---@param options p4spectec.ClassOptions
  ---@param methods p4spectec.Methods
  ---@return p4spectec.Methods
  return function(options, methods)
    misuse.expect_fields(options, { size = true, initial = true }, "the first argument")
    local marked = { ["$role"] = { class = class, size = options.size, initial = options.initial } }
    for name, method in pairs(misuse.expect(methods, "table", "the methods")) do
      marked[name] = method
    end
    return marked
  end
end

---Each marks an extern type's methods, so that `call.object` is an instance of that class.
arch.register, arch.counter, arch.meter =
  class_marker "register", class_marker "counter", class_marker "meter"
arch.action_profile = class_marker "action_profile"

return arch
