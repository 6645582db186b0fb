-- A place where the program calls an extern, and the call that it is making now. The binding fills
-- it in, the host answers by changing it, and the binding hands the answer to the rules. A binding
-- may use one site for all the calls of a place, and the host then works out their names only once.

local core = require "p4spectec.core"
local values = require "p4spectec.arch.values"

local boxes = core.boxes
local part, set_element = boxes.part, core.variables.set_element

---@class p4spectec.Site
---@field machine p4spectec.Machine
---@field name string
---@field object p4spectec.ExternObject? absent for a function
---@field parameter_names string[]
---@field order table<integer, integer> by position, the index of each argument that is given
---@field count integer the position of the last argument
---@field blank p4spectec.P4Value? of the type of the result
---@field position integer? in the program
---@field key integer|string this and `question` tell calls apart
---@field question userdata
---@field store p4spectec.Store this and the rest are the answer
---@field arguments userdata a box with the list of their values
---@field returned p4spectec.P4Value|false|nil
---@field rejection string|false|nil
---@field private peeked userdata? a box
local Site = {}
Site.__index = Site

---@param fields table
---@return p4spectec.Site
function Site.new(fields)
  return setmetatable(fields, Site)
end

---@param position integer
---@return p4spectec.P4Value? value as the extern has left it so far
function Site:argument(position)
  local index = self.order[position]
  return index and self.arguments[index]
end

---The same, valid only until the site is next used.
---@param position integer
---@return p4spectec.P4Value?
function Site:peek(position)
  local index = self.order[position]
  self.peeked = index and part(self.arguments, index, self.peeked)
  return self.peeked
end

---Writes an `out` or `inout` argument.
---@param position integer
---@param data any
function Site:set(position, data)
  local index = self.order[position]
  if not index then error(("`%s` has no argument %s"):format(self.name, position), 0) end
  set_element(self.arguments, index, data)
end

---@param data any what the call returns
function Site:result(data)
  self.returned = values.like(self.blank, data)
end

---@param name string the error with which the parser goes to `reject`
function Site:reject(name)
  self.rejection = name
end

---Runs the program's implementation of an abstract method of the call's object. That may come to
---this same site.
---@param method string
---@param arguments any[]
---@return p4spectec.P4Value? result
---@return p4spectec.P4Value[] final values of the parameters
function Site:invoke(method, arguments)
  local question, rejection, own = self.question, self.rejection, self.arguments
  self.arguments = boxes.copy(own)
  local store, result, outs = self.machine:invoke(self.store, self.object, method, arguments)
  if not store then error(result, 0) end
  self.question, self.rejection, self.arguments, self.returned = question, rejection, own, false
  self.store = store
  return result, outs
end

return Site
