// Uses a wayside OPC UA server as a SCADA system would, and writes what happened to seen.json.
// Arguments: endpoint, user, password, a folder for that file and this client's certificates.
import { once } from "node:events";
import { writeFileSync } from "node:fs";

const [endpoint, userName, password, folder] = process.argv.slice(2);
// node-opcua keeps its certificates under the user's configuration folder.
process.env.XDG_CONFIG_HOME = folder;
const { AttributeIds, DataType, MessageSecurityMode, OPCUAClient, SecurityPolicy, UserTokenType } = (
  await import("node-opcua-client")
).default;

const tag = (name) => `ns=2;s=${name}`;
const value = (name) => ({ nodeId: tag(name), attributeId: AttributeIds.Value });
const write = async (session, name, dataType, newValue) =>
  (await session.write({ ...value(name), value: { value: { dataType, value: newValue } } })).name;

async function connect(options, user) {
  const client = OPCUAClient.create({ connectionStrategy: { maxRetry: 0 }, ...options });
  await client.connect(endpoint);
  return [client, await client.createSession(user)];
}

const seen = {};
const [open, anonymous] = await connect({});
const folders = (await anonymous.browse("ObjectsFolder")).references;
const commands = folders.find((reference) => reference.browseName.name === "commands");
seen.commands = (await anonymous.browse(commands.nodeId)).references.map((r) => r.browseName.name);
seen.anonymousWrite = await write(anonymous, "batch", DataType.Int16, 1);

const subscription = await anonymous.createSubscription2({
  requestedPublishingInterval: 20,
  requestedMaxKeepAliveCount: 100,
  requestedLifetimeCount: 10000,
  publishingEnabled: true,
});
const item = await subscription.monitor(value("batch"), { samplingInterval: 0, queueSize: 10 }, 2);
seen.heard = [];
item.on("changed", (data) => seen.heard.push(data.value.value));
while (seen.heard.length < 1) await once(item, "changed");

const [secure, operator] = await connect(
  { securityMode: MessageSecurityMode.SignAndEncrypt, securityPolicy: SecurityPolicy.Basic256Sha256 },
  { type: UserTokenType.UserName, userName, password },
);
seen.mode = MessageSecurityMode[secure.securityMode];
seen.command = await write(operator, "batch", DataType.Int16, 42);
seen.outputWrite = await write(operator, "pump", DataType.Boolean, true);
seen.force = (await operator.call({ objectId: tag("/runtime"), methodId: tag("runtime.force") })).statusCode.name;
seen.state = (await operator.read(value("runtime.state"))).value.value;
while (seen.command === "Good" && seen.heard.length < 2) await once(item, "changed");

for (const [client, session] of [[open, anonymous], [secure, operator]]) {
  await session.close();
  await client.disconnect();
}
writeFileSync(`${folder}/seen.json`, JSON.stringify(seen));
