import { createHash } from 'node:crypto';
import { everything, schemaSubject } from 'tybatis/extend';

export interface Script {
  readonly source: string;
  readonly sha: string;
}

/** A script in its two forms. */
export interface Scripts {
  readonly plain: Script;
  /** For a Redis that Sentinels watch. */
  readonly behindSentinels: Script;
}

/** After a restart, this is how long writers get to reconnect before anything is cached again. */
export const settleMs = 1000;
/** Sentinels leave the old primary answering for about ten seconds after a failover. */
const failoverMs = 15_000;
/** No entry lives longer, and each write renews it. */
export const ledgerLifeMs = 7 * 24 * 60 * 60 * 1000;

/*
 * KEYS[1] is the ledger: one hash with a datasource's versions and markers and the run id of the server that wrote them,
 * so that eviction takes all of them or none. A marker is the field `!writer`. ARGV[1] is random text.
 */
const prelude = `
local ledger = KEYS[1]

local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + time[2] / 1000
end

-- Mixing in the time and the old version keeps a command that is sent twice from bringing a version back.
local function replace(subjects)
  local seed = ARGV[1] .. table.concat(redis.call('TIME'), '.')
  for _, subject in ipairs(subjects) do
    local old = redis.call('HGET', ledger, subject) or ''
    redis.call('HSET', ledger, subject, string.sub(redis.sha1hex(seed .. old), 1, 20))
  end
end

local function mark(writer, subjects, ms)
  redis.call('HSET', ledger, '!' .. writer, cjson.encode({ now() + ms, subjects }))
end

-- A full Redis refuses HSET unless the script has written already, and PEXPIRE counts.
local function prolong()
  redis.call('PEXPIRE', ledger, ${ledgerLifeMs})
end

local info = redis.call('INFO', 'server')
local _, runAt = string.find(info, 'run_id:', 1, true)
local run = string.sub(info, runAt + 1, runAt + 40)
local writtenBy = redis.pcall('HGET', ledger, 'run')
if writtenBy ~= run then
  local old = type(writtenBy) == 'string' and redis.call('HGETALL', ledger) or {}
  redis.call('DEL', ledger)
  redis.call('HSET', ledger, 'run', run)
  replace({ '${everything}' })
  for at = 1, #old, 2 do
    if string.sub(old[at], 1, 1) == '!' then redis.call('HSET', ledger, old[at], old[at + 1]) end
  end
  if #old > 0 then mark('restart', { '${everything}' }, ${settleMs}) end
  prolong()
end

local function isCurrent(stampText)
  if type(stampText) ~= 'string' or stampText == '' then return false end
  local isJson, stamp = pcall(cjson.decode, stampText)
  if not isJson or type(stamp) ~= 'table' or not stamp['${everything}'] then return false end
  for subject, version in pairs(stamp) do
    if (redis.call('HGET', ledger, subject) or '') ~= version then return false end
  end
  return true
end

local function versions()
  local fields, found, marked = redis.call('HGETALL', ledger), {}, {}
  for at = 1, #fields, 2 do
    if string.sub(fields[at], 1, 1) ~= '!' then
      found[fields[at]] = fields[at + 1]
    else
      local marker = cjson.decode(fields[at + 1])
      if marker[1] > now() then table.insert(marked, marker[2]) else redis.call('HDEL', ledger, fields[at]) end
    end
  end
  for _, subjects in ipairs(marked) do
    for _, subject in ipairs(subjects) do found[subject] = false end
  end
  return cjson.encode(found)
end
`;

/*
 * In a planned failover there are two primaries for a while, each with clients that the other's writes do not reach.
 * Both can tell: the old one has lost a replica, and the new one has been promoted. So both stop caching until every
 * client has moved. The ledger is new on a server that took over, and so has no count of replicas yet.
 */
const failoverGuard = `
local replication = redis.call('INFO', 'replication')
local replicas = tonumber(string.match(replication, 'connected_slaves:(%d+)'))
local counted = tonumber(redis.call('HGET', ledger, 'replicas'))
if replicas ~= counted then
  prolong()
  local wasPromoted = string.match(replication, 'second_repl_offset:%d')
  if (counted and replicas < counted) or (not counted and wasPromoted) then
    mark('failover', { '${everything}' }, ${failoverMs})
    replace({ '${everything}' })
  end
  redis.call('HSET', ledger, 'replicas', replicas)
end
`;

function hashed(source: string): Script {
  return { source, sha: createHash('sha1').update(source).digest('hex') };
}

function script(body: string): Scripts {
  return { plain: hashed(prelude + body), behindSentinels: hashed(prelude + failoverGuard + body) };
}

export const versionsScript = script('return versions()');

/**
 * For each entry, two keys: its own and its namespace's order of eviction, or the ledger again if there is none to keep.
 * And one argument: the stamp that the caller holds. The reply has 1 for a current stamp, 0 for a miss, or the entry, and
 * ends with the versions if anything was missed.
 */
export const lookupScript = script(`
local replies, hasMiss = {}, false
for at = 1, #ARGV - 1 do
  local entry, order = KEYS[at * 2], KEYS[at * 2 + 1]
  if order ~= ledger then redis.pcall('ZADD', order, 'XX', now(), entry) end
  replies[at] = 1
  if not isCurrent(ARGV[at + 1]) then
    local stamp = redis.pcall('HGET', entry, 'stamp')
    replies[at] = isCurrent(stamp) and { stamp, redis.call('HGET', entry, 'payload') or '', redis.call('PTTL', entry) } or 0
    hasMiss = hasMiss or replies[at] == 0
  end
end
if hasMiss then table.insert(replies, versions()) end
return replies
`);

/**
 * For each entry, the keys of a lookup and four arguments: stamp, payload, life, and the namespace's size. The reply has
 * the keys to drop. Some hosts refuse a script that touches a key it was not given, so this one leaves them.
 */
export const shareScript = script(`
local unwanted = {}

local function share(entry, order, stamp, payload, life, size)
  if not isCurrent(stamp) then return end
  -- It fails if Redis is full, or the key is no hash.
  if type(redis.pcall('HSET', entry, 'stamp', stamp, 'payload', payload)) == 'table' then return entry end
  redis.call('PEXPIRE', entry, life)
  if order == ledger then return end
  redis.call('ZADD', order, now(), entry)
  if redis.call('PTTL', order) < tonumber(life) then redis.call('PEXPIRE', order, life) end
  for _ = 1, redis.call('ZCARD', order) - size do table.insert(unwanted, redis.call('ZPOPMIN', order)[1]) end
end

for at = 1, (#ARGV - 1) / 4 do
  local refused = share(KEYS[at * 2], KEYS[at * 2 + 1], unpack(ARGV, at * 4 - 2, at * 4 + 1))
  if refused then
    redis.call('DEL', refused)
    break
  end
end
return unwanted
`);

/** Deletes the keys after the ledger's. */
export const dropScript = script(`
for at = 2, #KEYS do redis.call('DEL', KEYS[at]) end
return 1
`);

/** Arguments: subjects, writer, the marker's life. */
export const markScript = script(`
local subjects = cjson.decode(ARGV[2])
prolong()
mark(ARGV[3], subjects, ARGV[4])
replace(subjects)
return redis.call('HGET', ledger, '${schemaSubject}') or ''
`);

/** Arguments: subjects, and the writers whose markers end. */
export const releaseScript = script(`
prolong()
replace(cjson.decode(ARGV[2]))
for at = 3, #ARGV do redis.call('HDEL', ledger, '!' .. ARGV[at]) end
return 1
`);
