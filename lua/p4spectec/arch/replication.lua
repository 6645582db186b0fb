-- The methods of a switch for multicast groups and clone sessions.

local misuse = require "p4spectec.base.misuse"

---@class p4spectec.Replication
---@field _device p4spectec.Device
local Replication = {}

---@alias p4spectec.Replica { port: integer, instance: integer }

local function checked_replicas(replicas)
  local checked = {}
  for index, replica in ipairs(misuse.expect(replicas, "table", "the replicas")) do
    if type(replica) ~= "table" then replica = { port = replica } end
    misuse.expect_fields(replica, { port = true, instance = true }, "a replica")
    checked[index] = {
      port = misuse.expect(replica.port, "count", "a port"),
      instance = misuse.expect(replica.instance or 0, "count", "an instance"),
    }
  end
  return checked
end

---@param group integer
---@param replicas? (integer|p4spectec.Replica)[] ports, or ports with ids; nil removes the group
---@return true
function Replication:set_multicast_group(group, replicas)
  misuse.expect(group, "count", "a group")
  self._device:write("multicast", group, replicas and checked_replicas(replicas))
  return true
end

---The copies that a multicast group makes, in order; none if it does not exist.
---@param group integer
---@return p4spectec.Replica[]
function Replication:multicast_group(group)
  return self._device:read("multicast", misuse.expect(group, "count", "a group")) or {}
end

---@class p4spectec.CloneSession
---@field port? integer
---@field instance? integer of the copy for that port
---@field group? integer in place of `port`
---@field replicas? (integer|p4spectec.Replica)[] likewise
---@field class_of_service? integer of the copies
---@field truncate? integer the most bytes that a copy has
---@field pre_modify? boolean on PNA, whether a copy is of the packet as it came in

local SESSION_FIELDS = {
  port = "count",
  instance = "count",
  group = "count",
  replicas = true,
  class_of_service = "count",
  truncate = "count",
  pre_modify = "boolean",
}

local function checked_session(target)
  local checked, ways = {}, 0
  for field, value in pairs(misuse.expect_fields(target, SESSION_FIELDS, "a clone session")) do
    checked[field] = field == "replicas" and checked_replicas(value) or value
    if field == "port" or field == "group" or field == "replicas" then ways = ways + 1 end
  end
  if ways ~= 1 then misuse.raise "give one of a `port`, a `group` and `replicas`" end
  if target.instance and not target.port then misuse.raise "an `instance` needs a `port`" end
  return checked
end

---@param session integer
---@param target? p4spectec.CloneSession nil removes the session
---@return true
function Replication:set_clone_session(session, target)
  misuse.expect(session, "count", "a session")
  self._device:write("clone", session, target ~= nil and checked_session(target) or nil)
  return true
end

---The copies that a clone session makes, in order; none if it does not exist. Each also has the
---session's `class_of_service`, `truncate` and `pre_modify`.
---@param session integer
---@return p4spectec.Replica[]
function Replication:clone_session(session)
  local target = self._device:read("clone", misuse.expect(session, "count", "a session"))
  if not target then return {} end
  local replicas = target.replicas
    or target.group and self:multicast_group(target.group)
    or { { port = target.port, instance = target.instance or 0 } }
  for _, replica in ipairs(replicas) do
    replica.class_of_service, replica.truncate = target.class_of_service, target.truncate
    replica.pre_modify = target.pre_modify
  end
  return replicas
end

return Replication
