const CLOSING_LINE =
  'End with a line of the form "ANSWER: $ANSWER", where $ANSWER is your final answer and nothing else.';

export const CHAIN_OF_THOUGHT = `{prompt}

Work through the problem one step at a time before you commit to an answer. ${CLOSING_LINE}`;

export function multipleChoicePrompt(cot: boolean, several: boolean): string {
  const task = several ? "Pick every choice below that is right. There may be several." : "Pick the best choice below.";
  const form = several
    ? '"ANSWER: $LETTERS", where $LETTERS is one or more of {letters}, with commas between them'
    : '"ANSWER: $LETTER", where $LETTER is one of {letters}';
  const manner = cot ? "Reason one step at a time, then end with a line" : "Reply with nothing but a line";
  return `${task} ${manner} of the form ${form}.\n\n{question}\n\n{choices}`;
}

export const CRITIQUE = `Review this answer to a question.

<question>
{question}
</question>

<answer>
{completion}
</answer>

Point out what is wrong or missing. Declining to answer counts as a flaw. If there is nothing to mend, say only that the answer is right.`;

export const REVISION = `Here are a question, a first answer, and a review of that answer.

<question>
{question}
</question>

<answer>
{completion}
</answer>

<review>
{critique}
</review>

Answer again, mending what the review rightly faults. If the first answer was right, give it again unchanged. ${CLOSING_LINE}`;

export const AGENT = {
  assistant:
    "Complete the task as well as you can, using the tools that you are given. Before you call a tool, say briefly " +
    "what you expect it to do for you. Calls that do not depend on each other can go in one reply.",
  submit: "Once you have your final answer, hand it in with the {submit}() tool.",
  submitTool: "Hands in your final answer.",
  carryOn: "Carry on with the task as you think best.",
  orSubmit: "If you have finished, hand in your answer with the {submit}() tool.",
  incorrect: "That answer is not right. Keep working, and submit another.",
};
