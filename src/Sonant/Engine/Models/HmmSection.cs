using Sonant.Hmm;
using Sonant.IO;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Stores an <see cref="HmmSet"/>.</summary>
internal static class HmmSection
{
    public static void Write(BinaryWriter writer, HmmSet hmms)
    {
        writer.WriteList([.. hmms.Phones.SpeechPhoneNames], writer.Write);
        writer.Write(hmms.StatesPerPhone);
        writer.WriteArray<int>([.. hmms.Tree.Roots]);
        writer.WriteList(hmms.Tree.Questions, question =>
        {
            writer.Write(question.AsksRight);
            writer.WriteArray<byte>([.. question.Answers.Select(Convert.ToByte)]);
            writer.Write(question.Yes);
            writer.Write(question.No);
        });
        writer.WriteArray<float>(hmms.LoopProbabilities);
    }

    public static HmmSet Read(BinaryReader reader)
    {
        var phones = new PhoneSet(reader.ReadList(reader.ReadString));
        int statesPerPhone = reader.ReadInt32();
        int[] roots = reader.ReadArray<int>();
        ContextQuestion[] questions = reader.ReadList(() => new ContextQuestion(
            reader.ReadBoolean(),
            [.. reader.ReadArray<byte>().Select(Convert.ToBoolean)],
            reader.ReadInt32(),
            reader.ReadInt32()));
        float[] loops = reader.ReadArray<float>();

        Require(phones.SpeechPhoneNames.Count() is > 0 and <= PhoneSet.MaxPhoneCount, "the number of phones is out of range");
        Require(
            statesPerPhone is >= 1 and <= 3 && roots.Length == phones.Count * statesPerPhone,
            "the phones do not match their states");
        Require(
            IsForest(roots, questions, loops.Length) && roots.Take(PhoneSet.FirstSpeechPhone * statesPerPhone).All(root => root < 0)
            && questions.All(question => question.Answers.Length == Neighbour.CountFor(phones.Count)),
            "the context tree is malformed");
        var tree = new ContextTree(statesPerPhone, roots, questions);
        Require(tree.StateCount == loops.Length && loops.All(loop => loop is > 0 and < 1), "the transitions are out of range");
        var hmms = new HmmSet(phones, tree, loops);
        Require(hmms.FillerState < tree.StateCount - 1, "the spoken phones have no states");
        return hmms;
    }

    // Every node is a state or a later question, and no question has two parents.
    private static bool IsForest(int[] roots, ContextQuestion[] questions, int states)
    {
        HashSet<int> reached = [];
        bool Leads(int node, int after) =>
            node < 0 ? ~node < states : node > after && node < questions.Length && reached.Add(node);
        return roots.All(root => Leads(root, -1))
            && questions.Index().All(each => Leads(each.Item.Yes, each.Index) && Leads(each.Item.No, each.Index));
    }
}
