using System.Runtime.CompilerServices;

namespace Sonant.Hmm;

/// <summary>A question about the <see cref="Neighbour"/> on one side.</summary>
/// <param name="AsksRight">True for the following phone, false for the preceding one.</param>
/// <param name="Answers">One for each neighbour.</param>
/// <param name="Yes">The next question's index, or the complement (~) of a tied state.</param>
/// <param name="No">Likewise.</param>
internal sealed record ContextQuestion(bool AsksRight, bool[] Answers, int Yes, int No);

/// <summary>
/// Maps a position in a phone, between two neighbours, to the tied state that scores it. A monophone model is the case
/// with no questions.
/// </summary>
internal sealed class ContextTree
{
    private readonly int[] roots;
    private readonly ContextQuestion[] questions;

    // The questions laid flat: each one's ways on after no and yes, its side, and its answers for every neighbour.
    private readonly (int No, int Yes, bool AsksRight)[] branches;
    private readonly bool[] answers, dependsOnContext;
    private readonly int neighbourCount;

    /// <param name="statesPerPhone">The length of every phone's left-to-right chain.</param>
    /// <param name="roots">For each phone and then position: a question's index, or the complement (~) of a tied state.</param>
    /// <param name="questions">Each refers only to later ones.</param>
    public ContextTree(int statesPerPhone, int[] roots, ContextQuestion[] questions)
    {
        (StatesPerPhone, this.roots, this.questions) = (statesPerPhone, roots, questions);
        (branches, neighbourCount) = (new (int, int, bool)[questions.Length], questions.Length > 0 ? questions[0].Answers.Length : 0);
        answers = new bool[questions.Length * neighbourCount];
        for (int i = 0; i < questions.Length; i++)
        {
            branches[i] = (questions[i].No, questions[i].Yes, questions[i].AsksRight);
            questions[i].Answers.CopyTo(answers, i * neighbourCount);
        }

        dependsOnContext = [.. roots.Chunk(statesPerPhone).Select(own => own.Max() >= 0)];
        StateCount = 1 + ~roots.Concat(questions.SelectMany(question => (int[])[question.Yes, question.No])).Min();
    }

    public int StatesPerPhone { get; }

    public int StateCount { get; }

    public bool HasContext => questions.Length > 0;

    public IReadOnlyList<int> Roots => roots;

    public IReadOnlyList<ContextQuestion> Questions => questions;

    /// <summary>A state for each position of each phone, except that the filler's positions share one.</summary>
    public static ContextTree Monophones(int phoneCount, int statesPerPhone)
    {
        var roots = new int[phoneCount * statesPerPhone];
        for (int i = 0, state = -1; i < roots.Length; i++)
        {
            bool shared = i / statesPerPhone == PhoneSet.Filler && i % statesPerPhone > 0;
            roots[i] = ~(shared ? state : ++state);
        }

        return new ContextTree(statesPerPhone, roots, []);
    }

    public bool DependsOnContext(int phone) => dependsOnContext[phone];

    /// <summary>The tied states that a position of a phone can have.</summary>
    public IEnumerable<int> StatesAt(int phone, int position)
    {
        IEnumerable<int> Leaves(int node) => node < 0 ? [~node] : Leaves(questions[node].Yes).Concat(Leaves(questions[node].No));
        return Leaves(roots[(phone * StatesPerPhone) + position]);
    }

    /// <summary>The phone is between two values of <see cref="Neighbour"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int StateOf(int left, int phone, int right, int position)
    {
        int node = roots[(phone * StatesPerPhone) + position];
        while (node >= 0)
        {
            // Arithmetic, since the processor cannot guess the answers.
            (int no, int yes, bool asksRight) = branches[node];
            int neighbour = left + ((right - left) * (asksRight ? 1 : 0));
            node = no + ((yes - no) * (answers[(node * neighbourCount) + neighbour] ? 1 : 0));
        }

        return ~node;
    }
}
