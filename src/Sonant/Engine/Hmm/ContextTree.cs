using System.Runtime.CompilerServices;

namespace Sonant.Hmm;

/// <summary>An inner node of a <see cref="ContextTree"/>: a question about the <see cref="Neighbour"/> on one side.</summary>
/// <param name="AsksRight">True for the following phone, false for the preceding one.</param>
/// <param name="Answers">The answer for each neighbour.</param>
/// <param name="Yes">The child after a yes: the next question's index, or the complement (~) of a tied state.</param>
/// <param name="No">The child after a no, encoded as <paramref name="Yes"/> is.</param>
internal sealed record ContextQuestion(bool AsksRight, bool[] Answers, int Yes, int No);

/// <summary>
/// The phonetic decision trees, which map a position in a phone, between two neighbours, to the tied state that scores it.
/// A monophone model is the case with no questions.
/// </summary>
/// <remarks>A node is an integer: the index of a question, or for a leaf the complement (~) of its tied state.</remarks>
internal sealed class ContextTree
{
    private readonly int[] roots;
    private readonly ContextQuestion[] questions;
    private readonly bool[] dependsOnContext;

    // The questions again as flat arrays, for StateOf. The answers have a row for each question and a column for each neighbour.
    private readonly (int No, int Yes, bool AsksRight)[] branches;
    private readonly bool[] answers;
    private readonly int neighbourCount;

    /// <param name="statesPerPhone">The length of every phone's left-to-right chain.</param>
    /// <param name="roots">The root node of each position of each phone, phone by phone.</param>
    /// <param name="questions">The inner nodes. A question's children must come after it.</param>
    public ContextTree(int statesPerPhone, int[] roots, ContextQuestion[] questions)
    {
        StatesPerPhone = statesPerPhone;
        this.roots = roots;
        this.questions = questions;
        dependsOnContext = [.. roots.Chunk(statesPerPhone).Select(phoneRoots => phoneRoots.Max() >= 0)];

        neighbourCount = questions.Length > 0 ? questions[0].Answers.Length : 0;
        branches = new (int, int, bool)[questions.Length];
        answers = new bool[questions.Length * neighbourCount];
        for (int i = 0; i < questions.Length; i++)
        {
            branches[i] = (questions[i].No, questions[i].Yes, questions[i].AsksRight);
            questions[i].Answers.CopyTo(answers, i * neighbourCount);
        }

        IEnumerable<int> children = questions.SelectMany(question => (int[])[question.Yes, question.No]);
        int lastState = ~roots.Concat(children).Min();
        StateCount = lastState + 1;
    }

    public int StatesPerPhone { get; }

    /// <summary>The number of tied states.</summary>
    public int StateCount { get; }

    /// <summary>False for a monophone model.</summary>
    public bool HasContext => questions.Length > 0;

    public IReadOnlyList<int> Roots => roots;

    public IReadOnlyList<ContextQuestion> Questions => questions;

    /// <summary>A tree with a state for each position of each phone, except that the filler's positions share one.</summary>
    public static ContextTree Monophones(int phoneCount, int statesPerPhone)
    {
        var roots = new int[phoneCount * statesPerPhone];
        int state = -1;
        for (int i = 0; i < roots.Length; i++)
        {
            (int phone, int position) = Math.DivRem(i, statesPerPhone);
            if (phone != PhoneSet.Filler || position == 0)
            {
                state++;
            }

            roots[i] = ~state;
        }

        return new ContextTree(statesPerPhone, roots, []);
    }

    /// <summary>True if the tree of some position of the phone has a question.</summary>
    public bool DependsOnContext(int phone) => dependsOnContext[phone];

    /// <summary>The tied states that a position of a phone can have.</summary>
    public IEnumerable<int> StatesAt(int phone, int position) => StatesBelow(roots[(phone * StatesPerPhone) + position]);

    /// <summary>The tied state of a position of a phone between two values of <see cref="Neighbour"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int StateOf(int left, int phone, int right, int position)
    {
        int node = roots[(phone * StatesPerPhone) + position];
        while (node >= 0)
        {
            // The side and the child are selected by arithmetic, because branches on them would be mispredicted.
            (int no, int yes, bool asksRight) = branches[node];
            int neighbour = left + ((right - left) * (asksRight ? 1 : 0));
            node = no + ((yes - no) * (answers[(node * neighbourCount) + neighbour] ? 1 : 0));
        }

        return ~node;
    }

    private IEnumerable<int> StatesBelow(int node) =>
        node < 0 ? [~node] : StatesBelow(questions[node].Yes).Concat(StatesBelow(questions[node].No));
}
