import { Id, nameOfLength, nullable, strictObject } from '@tybatis/contracts';
import { Type, type Static } from 'typebox';
import { passwordLength } from '../passwords/password-hasher.js';

const username = nameOfLength(64);
const password = Type.String({ ...passwordLength, format: 'password' });
const street = Type.String({ minLength: 1, maxLength: 200 });
const city = Type.String({ minLength: 1, maxLength: 100 });

const profile = {
  email: Type.Optional(nullable(Type.String({ format: 'email', maxLength: 254 }))),
  nickname: Type.Optional(nullable(Type.String({ maxLength: 100 }))),
  // MySQL's dates begin with the year 1000.
  birthday: Type.Optional(
    nullable(
      Type.String({
        format: 'date',
        pattern: '^[1-9]',
        description: 'A date from the year 1000 on, such as 1990-01-31',
      }),
    ),
  ),
  groupId: Type.Optional(nullable(Id)),
};

export const examplePassword = 'choose-a-password-of-your-own';

export const NewUser = strictObject(
  {
    username,
    password,
    ...profile,
    address: Type.Optional(nullable(strictObject({ street, city }))),
  },
  { title: 'NewUser', examples: [{ username: 'example', password: examplePassword, email: 'example@example.com' }] },
);
export type NewUser = Static<typeof NewUser>;

export const UserChanges = strictObject(
  {
    username: Type.Optional(username),
    password: Type.Optional(password),
    ...profile,
    address: Type.Optional(nullable(strictObject({ street: Type.Optional(street), city: Type.Optional(city) }))),
  },
  { title: 'UserChanges', examples: [{ nickname: 'Example' }] },
);
export type UserChanges = Static<typeof UserChanges>;
