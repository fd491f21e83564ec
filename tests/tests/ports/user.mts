// A TypeScript program that uses two generated modules.
import Chat from "./chat.mjs";
import Door from "./door.mjs";

const message: Uint8Array = Uint8Array.from(Chat.encode("hi \u{1F600} 100%"));
const text: string = Chat.decodeText(message.buffer);
console.log(text);

const padded = Uint8Array.from([9, ...Chat.encode(Uint8Array.of(7, 8).buffer)]);
const inputs = [padded.subarray(1), new DataView(padded.buffer, 1), padded.slice(1).buffer];
console.log(...inputs.map((input) => Chat.decode(input).join()), Door.decode(Door.encode(["Open"]))[0]);

// @ts-expect-error The spec has no such name.
export const wrong = () => Door.encode(["Ajar"]);
