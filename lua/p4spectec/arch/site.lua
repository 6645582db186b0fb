-- One call of an extern, on its way between the rules and the host. The binding makes it, the host
-- answers by changing it, and the binding hands the answer to the rules.

local values = require "p4spectec.arch.values"

---@class p4spectec.Site
---@field machine p4spectec.Machine
---@field store p4spectec.Store the host replaces it
---@field name string
---@field object p4spectec.ExternObject? absent for a function
---@field arguments p4spectec.P4Value[] in the order of the parameters; optional ones may be missing
---@field count integer the position of the last argument
---@field parameter_names string[]
---@field blank p4spectec.P4Value? of the type of the result
---@field position integer? in the program
---@field written table<integer, p4spectec.P4Value>? this and the next two are the answer
---@field returned p4spectec.P4Value?
---@field rejection string?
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
  return self.written and self.written[position] or self.arguments[position]
end

---Writes an `out` or `inout` argument.
---@param position integer
---@param data any
function Site:set(position, data)
  local old = self:argument(position)
  if not old then error(("`%s` has no argument %s"):format(self.name, position), 0) end
  self.written = self.written or {}
  self.written[position] = values.like(old, data)
end

---@param data any what the call returns
function Site:result(data)
  self.returned = values.like(self.blank, data)
end

---@param name string the error with which the parser goes to `reject`
function Site:reject(name)
  self.rejection = name
end

---Runs the program's implementation of an abstract method of the call's object.
---@param method string
---@param arguments any[]
---@return p4spectec.P4Value? result
---@return p4spectec.P4Value[] final values of the parameters
function Site:invoke(method, arguments)
  local store, result, outs = self.machine:invoke(self.store, self.object, method, arguments)
  if not store then error(result, 0) end
  self.store = store
  return result, outs
end

return Site
