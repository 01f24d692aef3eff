using Sonant.Hmm;
using Sonant.IO;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Writes and reads an <see cref="HmmSet"/>: the phones, the context tree and the self-loop probabilities.</summary>
internal static class HmmSection
{
    public static void Write(BinaryWriter writer, HmmSet hmms)
    {
        writer.WriteList([.. hmms.Phones.SpeechPhoneNames], writer.Write);
        writer.Write(hmms.StatesPerPhone);
        writer.WriteArray<int>([.. hmms.Tree.Roots]);
        writer.WriteList(hmms.Tree.Questions, question => WriteQuestion(writer, question));
        writer.WriteArray<float>(hmms.LoopProbabilities);
    }

    public static HmmSet Read(BinaryReader reader)
    {
        var phones = new PhoneSet(reader.ReadList(reader.ReadString));
        int statesPerPhone = reader.ReadInt32();
        int[] roots = reader.ReadArray<int>();
        ContextQuestion[] questions = reader.ReadList(() => ReadQuestion(reader));
        float[] loops = reader.ReadArray<float>();

        Require(phones.SpeechPhoneNames.Count() is > 0 and <= PhoneSet.MaxPhoneCount, "the number of phones is out of range");
        Require(
            statesPerPhone is >= 1 and <= 3 && roots.Length == phones.Count * statesPerPhone,
            "the phones do not match their states");

        // Silence and the filler have no context, so their roots are leaves.
        bool nonSpeechIsUntied = roots.Take(PhoneSet.FirstSpeechPhone * statesPerPhone).All(root => root < 0);
        bool answersFitPhones = questions.All(question => question.Answers.Length == Neighbour.CountFor(phones.Count));
        Require(
            IsForest(roots, questions, loops.Length) && nonSpeechIsUntied && answersFitPhones, "the context tree is malformed");

        var tree = new ContextTree(statesPerPhone, roots, questions);
        Require(tree.StateCount == loops.Length && loops.All(loop => loop is > 0 and < 1), "the transitions are out of range");
        var hmms = new HmmSet(phones, tree, loops);
        Require(hmms.FillerState < tree.StateCount - 1, "the spoken phones have no states");
        return hmms;
    }

    private static void WriteQuestion(BinaryWriter writer, ContextQuestion question)
    {
        writer.Write(question.AsksRight);
        writer.WriteArray<byte>([.. question.Answers.Select(Convert.ToByte)]);
        writer.Write(question.Yes);
        writer.Write(question.No);
    }

    private static ContextQuestion ReadQuestion(BinaryReader reader) => new(
        AsksRight: reader.ReadBoolean(),
        Answers: [.. reader.ReadArray<byte>().Select(Convert.ToBoolean)],
        Yes: reader.ReadInt32(),
        No: reader.ReadInt32());

    // A node is the index of a question, or the complement of a state. In a forest each child is a state or a later question,
    // and no question has two parents.
    private static bool IsForest(int[] roots, ContextQuestion[] questions, int stateCount)
    {
        HashSet<int> reached = [];
        bool IsValidChild(int node, int parent) =>
            node < 0 ? ~node < stateCount : node > parent && node < questions.Length && reached.Add(node);

        return roots.All(root => IsValidChild(root, parent: -1))
            && questions.Index().All(node => IsValidChild(node.Item.Yes, node.Index) && IsValidChild(node.Item.No, node.Index));
    }
}
